-- Reads a Codec List or a Single Codec (TS 26.103), as the Go package dissect/codeclist does.
-- Octets count from 1. A fault is { octet, reason }.
local codeclist = {}
local fields, format, concat = formats.fields, string.format, table.concat

local CODEC_LIST, SINGLE_CODEC, LAST_OCTET = 0x04, 0x05, 0x80
local NAMES = { [CODEC_LIST] = "the Codec List", [SINGLE_CODEC] = "the Single Codec" }
local LEAST_CODEC_LENGTH, MOST_MODES_IN_GSM, HALF_RATE_MODES = 3, 4, 0x3f
local UNKNOWN = { value = fields.codec.values.unknown }

-- Names the AMR modes of a set that are not in another, and counts them.
function codeclist.modes(set, without)
  local names = {}
  for mode = 0, 7 do
    if bits.above(set, mode) % 2 > bits.above(without or 0, mode) % 2 then names[#names + 1] = fields.mode.names[mode] end
  end
  return names[1] and concat(names, " ") or "none", #names
end

local function fault(octet, reason, ...) return { octet = octet, reason = format(reason, ...) } end

-- Returns a length and the size of its indicator, which may lack its extension bit.
local function read_length(octets, at)
  local id, first, second, third = octets:byte(at, at + 3)
  local short = first % LAST_OCTET
  if first >= LAST_OCTET or not third or second - second % 16 ~= LAST_OCTET then return short, 1 end
  local long, left, is_long = short + second % 16 * 128, #octets - at - 2, third >= LAST_OCTET
  if long > left then
    is_long = is_long and id == CODEC_LIST
  elseif long > short then
    is_long = is_long or long == left
  end
  if is_long then return long, 2 end
  return short, 1
end

-- Returns the first and last octet of an element's body, and a fault. A faulty element ends with the octets.
local function read_element(octets, at)
  local name = NAMES[octets:byte(at)]
  if at == #octets then return at + 1, at, fault(at, "%s ends before its length", name) end
  local length, size = read_length(octets, at)
  local first, left = at + 1 + size, #octets - at - size
  if length == 0 then return first, #octets, fault(at + 1, "the length of %s is 0, but its compatibility octet needs 1", name) end
  if length > left then return first, #octets, fault(at + 1, "the length of %s is %d, but there is room for only %d", name, length, left) end
  return first, first + length - 1
end

-- Adds a Single Codec to the entries. Returns its last octet, and a fault.
local function read_codec(entries, octets, at)
  local first, last, wrong = read_element(octets, at)
  local length = last - first + 1
  if wrong or length < LEAST_CODEC_LENGTH then
    return last, wrong or fault(at + 1, "the length of the Single Codec is %d, but compatibility, OID and CoID need %d", length, LEAST_CODEC_LENGTH)
  end
  local _, oid, coid, acs, scs, limits = octets:byte(first, math.min(last, first + 5))
  local entry = { codec = tables.codecs[oid * 256 + coid] or UNKNOWN, length = length }
  if entry.codec.amr then entry.acs, entry.scs, entry.macs = acs, scs, limits and (limits - 1) % 8 + 1 end
  entries[#entries + 1] = entry
  return last
end

local function read_list(entries, octets)
  local first, last, outer = read_element(octets, 1)
  local at, inside, wrong = first, octets:sub(1, last), last <= first and fault(2, "the Codec List holds no codec") or nil
  while at < last and not wrong do
    if inside:byte(at + 1) == SINGLE_CODEC then
      at, wrong = read_codec(entries, inside, at + 1)
    else
      wrong = fault(at + 1, "0x%02x stands where the Codec List needs a Single Codec, 0x05", inside:byte(at + 1))
    end
  end
  return last, outer or wrong
end

-- Returns the codecs before the first fault, and that fault.
local function decode(octets)
  local entries, id = {}, octets:byte(1)
  if not NAMES[id] then return entries, fault(1, "a Codec List begins with 0x04, and a Single Codec with 0x05") end
  local last, wrong = (id == CODEC_LIST and read_list or read_codec)(entries, octets, 1)
  return entries, wrong or last < #octets and fault(last + 1, "%s has ended, but more follows", NAMES[id]) or nil
end

-- Adds a remark for each rule of TS 26.103 §5.4 that an entry breaks. Reports whether one of them holds in UMTS too.
local function check_rules(remarks, entry)
  local codec, acs, scs, macs, grave = entry.codec, entry.acs, entry.scs, entry.macs, false
  local function check(broken, only_in_gsm, text, ...)
    if not broken then return end
    remarks[#remarks + 1] = fields.codec.names[codec.value] .. ": " .. format(text, ...) .. (only_in_gsm and " (UMTS allows 8)" or "")
    grave = grave or not only_in_gsm
  end
  local function check_within(set, allowed, text)
    local names, count = codeclist.modes(set or 0, allowed)
    check(allowed and count > 0, false, text, names)
  end
  local _, active = codeclist.modes(acs or 0)
  check(codec.longest and entry.length > codec.longest, false, "the length is %d, but at most %d is defined", entry.length, codec.longest)
  check(acs == 0, false, "the ACS has no mode")
  check(codec.in_gsm and active > MOST_MODES_IN_GSM, codec.in_umts, "the ACS has %d modes, but GSM allows %d", active, MOST_MODES_IN_GSM)
  check(codec.in_gsm and (macs or 0) > MOST_MODES_IN_GSM, codec.in_umts, "MACS is %d, but GSM allows %d", macs, MOST_MODES_IN_GSM)
  check_within(acs, codec.half_rate and HALF_RATE_MODES, "the ACS has %s, which half rate cannot carry")
  check_within(scs, codec.half_rate and HALF_RATE_MODES, "the SCS has %s, which half rate cannot carry")
  check_within(acs, scs, "the ACS has %s, which the SCS lacks")
  check(macs and active > macs, false, "the ACS has %d modes, but MACS is %d", active, macs)
  return grave
end

-- Returns the values of the fields by key, a summary and its severity.
function codeclist.read(octets)
  local entries, wrong = decode(octets)
  local said, names, titles, remarks, grave = { malformed_at = wrong and wrong.octet }, {}, {}, {}, wrong
  for i, entry in ipairs(entries) do
    names[i] = fields.codec.names[entry.codec.value]
    titles[i] = entry.acs and format("%s (%s)", names[i], (codeclist.modes(entry.acs))) or names[i]
    grave = check_rules(remarks, entry) or grave
  end
  local severity = grave and "faulty" or remarks[1] and "notable"
  if entries[1] then
    said.codec, said.codecs, said.breaches = entries[1].codec.value, concat(names, " "), #remarks
    said.acs = entries[1].acs and codeclist.modes(entries[1].acs)
    table.insert(remarks, 1, concat(titles, ", "))
  end
  if wrong then remarks[#remarks + 1] = format("malformed at octet %d: %s", wrong.octet, wrong.reason) end
  return said, concat(remarks, "; "), severity
end

return codeclist
