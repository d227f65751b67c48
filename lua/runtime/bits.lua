-- Bits are strings of the digits 0 and 1. Lua's string functions are fast and
-- alike in every version, which its bit operators are not.
local bits = {}
local char, find, gsub, sub, reverse = string.char, string.find, string.gsub, string.sub, string.reverse
local concat, unpack = table.concat, table.unpack

local digits_of_octet, octet_of_digits, hex_of_octet = {}, {}, {}
for value = 0, 255 do
  local octet, digits = char(value), ""
  for place = 7, 0, -1 do digits = digits .. (value % 2 ^ (place + 1) >= 2 ^ place and "1" or "0") end
  digits_of_octet[octet], octet_of_digits[digits], hex_of_octet[octet] = digits, octet, string.format("%02x", value)
end

function bits.of_octets(octets) return (gsub(octets, ".", digits_of_octet)) end

-- Returns a number without so many of its lowest bits.
function bits.above(number, count) return math.floor(number / 2 ^ count) end

-- Returns the digits as octets and as hex, padded with zeros on the right.
function bits.pack(digits)
  local octets = gsub(digits .. sub("0000000", 1, -#digits % 8), "........", octet_of_digits)
  return octets, (gsub(octets, ".", hex_of_octet))
end

-- The values of digits. Those of up to ten are kept, which spares making their strings again.
bits.numbers = setmetatable({}, {
  __index = function(numbers, digits)
    local number = tonumber(digits, 2)
    if #digits <= 10 then numbers[digits] = number end
    return number
  end,
})

local MOST_OPERANDS = 64 -- Lua's parser takes only so many in one expression

-- Compiles an expression such as sub(f, 18, 22) .. reverse(sub(f, 34, 36)), which is much faster than a loop.
local function compile(runs)
  local groups = {}
  for i = 1, #runs, MOST_OPERANDS do
    groups[#groups + 1] = "(" .. concat(runs, " .. ", i, math.min(i + MOST_OPERANDS - 1, #runs)) .. ")"
  end
  return load("local sub, reverse = ... return function(f) return " .. concat(groups, " .. ") .. " end", "=reader")(sub, reverse)
end

-- Turns "17-21 35-33" into a function that picks those bits from a frame.
-- Also returns the first octet that they touch and the number of octets.
function bits.reader(positions)
  local runs, places = {}, {}
  for first, last in positions:gmatch("(%d+)%-?(%d*)") do
    first, last = tonumber(first) + 1, (tonumber(last) or tonumber(first)) + 1
    runs[#runs + 1] = string.format(first <= last and "sub(f, %d, %d)" or "reverse(sub(f, %d, %d))", math.min(first, last), math.max(first, last))
    for place = first, last, first <= last and 1 or -1 do places[#places + 1] = place end
  end
  if #places == 0 then return function() return "" end end
  local octet = math.floor((math.min(unpack(places)) - 1) / 8)
  return compile(runs), octet, math.ceil(math.max(unpack(places)) / 8) - octet
end

-- Turns "17=00110 28=0" into two functions of a frame: whether it holds, and how many bits are wrong.
function bits.condition(terms)
  local negated, template = find(terms, "^not") ~= nil, ""
  for first, digits in terms:gmatch("(%d+)=(%d+)") do template = template .. string.rep(".", tonumber(first) - #template) .. digits end
  local start = find(template, "%d") or 1
  local pattern = "^" .. sub(template, start)
  local function wrong_bits(frame)
    local wrong = 0
    for place, digit in template:gmatch("()(%d)") do
      if sub(frame, place, place) ~= digit then wrong = wrong + 1 end
    end
    return wrong
  end
  return function(frame) return (find(frame, pattern, start) ~= nil) ~= negated end, wrong_bits
end

local inverse = { ["0"] = "1", ["1"] = "0" }

local function remainder(dividend, generator)
  while #dividend >= #generator do
    local rest = sub(dividend, 2)
    if sub(dividend, 1, 1) == "1" then
      rest = gsub(rest, "()(.)", function(i, digit) return sub(generator, i + 1, i + 1) == "1" and inverse[digit] end)
    end
    dividend = rest
  end
  return dividend
end

-- A state of a division is its remainder so far. It learns which state follows on up to eight more digits.
local states = {}

local function state_of(generator, rest)
  local key = generator .. " " .. rest
  states[key] = states[key] or { rest = rest, check = gsub(remainder(rest .. gsub(rest, ".", "0"), generator), ".", inverse) }
  return states[key]
end

-- Returns a function that gives the CRC or parity bit of digits: the remainder, inverted.
function bits.checker(generator)
  local start = state_of(generator, string.rep("0", #generator - 1))
  return function(digits)
    local state = start
    for i = 1, #digits, 8 do
      local more = sub(digits, i, i + 7)
      if not state[more] then state[more] = state_of(generator, remainder(state.rest .. more, generator)) end
      state = state[more]
    end
    return state.check
  end
end

return bits
