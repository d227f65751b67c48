-- Bits are strings of the digits 0 and 1. Lua's string functions are fast and
-- alike in every version, which its bit operators are not.
local bits = {}
local byte, char, find, gsub, sub, reverse = string.byte, string.char, string.find, string.gsub, string.sub, string.reverse
local concat, unpack = table.concat, table.unpack

local digits_of_octet = {}
for value = 0, 255 do
  local octet, digits = char(value), ""
  for place = 7, 0, -1 do digits = digits .. (value % 2 ^ (place + 1) >= 2 ^ place and "1" or "0") end
  digits_of_octet[octet] = digits
end

function bits.of_octets(octets) return (gsub(octets, ".", digits_of_octet)) end

-- Returns a number without so many of its lowest bits.
function bits.above(number, count) return math.floor(number / 2 ^ count) end

local ZERO, packed, nibbles = byte("0"), {}, {}
local HEX = { [0] = byte("0"), byte("123456789abcdef", 1, -1) }

-- Returns the digits as octets and as hex, padded with zeros on the right. Arithmetic
-- on character codes is several times as fast as cutting out short strings.
function bits.pack(digits)
  local padded, count = digits .. "0000000", math.ceil(#digits / 8)
  for n = 1, count do
    local a, b, c, d, e, f, g, h = byte(padded, 8 * n - 7, 8 * n)
    local high, low = 8 * a + 4 * b + 2 * c + d - 15 * ZERO, 8 * e + 4 * f + 2 * g + h - 15 * ZERO
    packed[n], nibbles[2 * n - 1], nibbles[2 * n] = 16 * high + low, HEX[high], HEX[low]
  end
  return char(unpack(packed, 1, count)), char(unpack(nibbles, 1, 2 * count))
end

local MOST_OPERANDS = 64 -- Lua's parser takes only so many in one expression

-- Compiles an expression such as sub(f, 18, 22) .. reverse(sub(f, 34, 36)), which is much faster than a loop.
local function compile(runs)
  local groups = {}
  for i = 1, #runs, MOST_OPERANDS do
    groups[#groups + 1] = "(" .. concat(runs, " .. ", i, math.min(i + MOST_OPERANDS - 1, #runs)) .. ")"
  end
  return load("local sub, reverse = ... return function(f) return " .. concat(groups, " .. ") .. " end", "=reader")(sub, reverse)
end

-- Turns "17-21 35-33" into places, which count from 1, and into runs of them.
local function parse(positions)
  local places, runs = {}, {}
  for first, last in positions:gmatch("(%d+)%-?(%d*)") do
    first, last = tonumber(first) + 1, (tonumber(last) or tonumber(first)) + 1
    runs[#runs + 1] = { low = math.min(first, last), high = math.max(first, last), reversed = first > last }
    for place = first, last, first <= last and 1 or -1 do places[#places + 1] = place end
  end
  return places, runs
end

-- Returns the first octet that positions touch, the number of octets, and that of bits.
function bits.extent(positions)
  local places = parse(positions)
  local octet = math.floor((math.min(unpack(places)) - 1) / 8)
  return octet, math.ceil(math.max(unpack(places)) / 8) - octet, #places
end

local readers = { [""] = function() return "" end }

-- Turns positions into a function that picks those bits from a frame.
function bits.reader(positions)
  if not readers[positions] then
    local _, runs = parse(positions)
    for i, run in ipairs(runs) do runs[i] = string.format(run.reversed and "reverse(sub(f, %d, %d))" or "sub(f, %d, %d)", run.low, run.high) end
    readers[positions] = compile(runs)
  end
  return readers[positions]
end

-- Turns a list of positions into one function that reads them all from a frame as
-- numbers, with statements such as: d1, d2 = byte(f, 18, 19) n = (n * 2 + d1) * 2 + d2 - 144
-- It returns the same table each time.
function bits.numbers_reader(list)
  local lines = {}
  for i, positions in ipairs(list) do
    lines[#lines + 1] = "n = 0"
    for _, run in ipairs(select(2, parse(positions))) do
      local names, sum, width = {}, "n", run.high - run.low + 1
      for k = 1, width do names[k], sum = "d" .. k, string.format("(%s * 2 + d%d)", sum, run.reversed and width + 1 - k or k) end
      lines[#lines + 1] = string.format("do local %s = byte(f, %d, %d) n = %s - %.0f end", concat(names, ", "), run.low, run.high, sum, ZERO * (2 ^ width - 1))
    end
    lines[#lines + 1] = string.format("numbers[%d] = n", i)
  end
  return load("local byte, numbers = ... return function(f) local n " .. concat(lines, "\n") .. " return numbers end", "=numbers")(byte, {})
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
