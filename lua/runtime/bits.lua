-- Bits are strings of the digits 0 and 1. Lua's string functions are fast and
-- alike in every version, which its bit operators are not.
local bits = {}
local sub, gsub, reverse, concat = string.sub, string.gsub, string.reverse, table.concat

local digits_of_octet, octet_of_digits, hex_of_digits = {}, {}, {}
for value = 0, 255 do
  local digits = ""
  for place = 7, 0, -1 do digits = digits .. (value % 2 ^ (place + 1) >= 2 ^ place and "1" or "0") end
  digits_of_octet[string.char(value)] = digits
  octet_of_digits[digits], hex_of_digits[digits] = string.char(value), string.format("%02x", value)
end

function bits.of_octets(octets) return (gsub(octets, ".", digits_of_octet)) end

-- Returns the digits as octets and as hex, padded with zeros on the right.
function bits.pack(digits)
  digits = digits .. string.rep("0", -#digits % 8)
  return (gsub(digits, "........", octet_of_digits)), (gsub(digits, "........", hex_of_digits))
end

local inverse = { ["0"] = "1", ["1"] = "0" }

-- Turns "17-21 35-33" into a function that picks those bits from a frame.
-- Also returns the first octet that they touch and the number of octets.
function bits.reader(positions)
  local from, to, lowest, highest = {}, {}, math.huge, 0
  for first, last in positions:gmatch("(%d+)%-?(%d*)") do
    first, last = tonumber(first), tonumber(last) or tonumber(first)
    from[#from + 1], to[#to + 1] = first + 1, last + 1
    lowest, highest = math.min(lowest, first, last), math.max(highest, first, last)
  end
  local count, parts, a, b = #from, {}, from[1], to[1]
  local function read(frame)
    for i = 1, count do
      local first, last = from[i], to[i]
      parts[i] = first <= last and sub(frame, first, last) or reverse(sub(frame, last, first))
    end
    return concat(parts)
  end
  if count == 0 then return read end
  if count == 1 and a <= b then
    read = function(frame) return sub(frame, a, b) end
  elseif count == 1 then
    read = function(frame) return reverse(sub(frame, b, a)) end
  end
  local octet = math.floor(lowest / 8)
  return read, octet, math.floor(highest / 8) - octet + 1
end

-- Turns "17=00110 28=0" into two functions of a frame: whether it holds, and how many bits are wrong.
function bits.condition(terms)
  local negated, positions, wanted = terms:find("^not") ~= nil, "", ""
  for first, digits in terms:gmatch("(%d+)=(%d+)") do
    positions, wanted = string.format("%s %s-%d", positions, first, tonumber(first) + #digits - 1), wanted .. digits
  end
  local read = bits.reader(positions)
  local function wrong_bits(frame)
    local found, wrong = read(frame), 0
    if found == wanted then return 0 end
    for i = 1, #wanted do
      if found:byte(i) ~= wanted:byte(i) then wrong = wrong + 1 end
    end
    return wrong
  end
  return function(frame) return (read(frame) == wanted) ~= negated end, wrong_bits
end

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

local remainders = {} -- by generator, then by a dividend of at most eight more digits

-- Returns what a CRC or parity bit over the digits should be: the remainder, inverted.
function bits.check(digits, generator)
  local known, rest = remainders[generator] or {}, string.rep("0", #generator - 1)
  remainders[generator], digits = known, digits .. rest
  for i = 1, #digits, 8 do
    local dividend = rest .. sub(digits, i, i + 7)
    rest = known[dividend]
    if not rest then
      rest = remainder(dividend, generator)
      known[dividend] = rest
    end
  end
  return (gsub(rest, ".", inverse))
end

return bits
