-- Reads the GSMTAP header, and the annotation that trauscope's pcapng export adds to it.
local gsmtap = {}
local directions = formats.fields.dir.values

local VERSION, TYPE_E1T1, HEADER_OCTETS = 2, 0x13, 16
local RATE_OF_SUBTYPE, EVENT_SUBTYPE = { [4] = 16, [5] = 8 }, 0x80
local E1_TIMESLOTS, WHOLE_LINE, NO_MODE = 32, 255, 255
local ANNOTATION_VERSION, ANNOTATED_OCTETS, NAME_AT = 1, 56, 58
local DIRECTION_KNOWN, HAS_CLOCK, IN_TFO, KNOWN_FLAGS = 1, 2, 4, 7
local EVENT_RATES = { [8] = 8, [16] = 16, [32] = 32 }

-- Where the fields lie in the header: the first octet, and how many.
gsmtap.places = {
  timeslot = { 3, 1 }, dir = { 4, 2 }, subslot = { 14, 1 }, subtype = { 12, 1 },
  magic = { 16, 4 }, version = { 20, 1 }, flags = { 21, 1 }, event = { 22, 1 }, rate = { 23, 1 }, line = { 24, 2 },
  shift = { 26, 2, signed = true }, offset = { 28, 8, signed = true }, time = { 36, 8, signed = true },
  mode = { 44, 1 }, family = { 45, 1 }, dropped = { 46, 1 }, length = { 48, 8, signed = true }, name_size = { 56, 2 },
}

local places, byte = gsmtap.places, string.byte

local function number(data, name)
  local place = places[name]
  local at = place[1]
  local value = byte(data, at + 1)
  if value >= 128 and place.signed then value = value - 256 end
  for i = at + 2, at + place[2] do value = value * 256 + byte(data, i) end
  return value
end

local function has_flag(value, flag) return value % (2 * flag) >= flag end

local function refuse(packet, problem, text, ...)
  packet.problem, packet.complaint = problem, string.format(text, ...)
  return packet
end

local function read_annotation(packet, data)
  if packet.header > gsmtap.places.version[1] and number(data, "version") > ANNOTATION_VERSION then
    return refuse(packet, "newer", "packing version %d is newer than this plugin; update it", number(data, "version"))
  elseif packet.header < ANNOTATED_OCTETS then
    return refuse(packet, "malformed", "the annotated header has %d octets, but needs %d", packet.header, ANNOTATED_OCTETS)
  end
  local flags, event, rate = number(data, "flags"), number(data, "event"), number(data, "rate")
  if number(data, "version") == 0 then
    return refuse(packet, "malformed", "there is no packing version 0")
  elseif flags > KNOWN_FLAGS then
    return refuse(packet, "newer", "flags 0x%02x are newer than this plugin; update it", flags)
  elseif event ~= 0 and not tables.events[event] then
    return refuse(packet, "newer", "event %d is newer than this plugin; update it", event)
  elseif (event == 0) ~= (packet.rate ~= nil) or rate ~= (packet.rate or EVENT_RATES[rate] or 0) then
    return refuse(packet, "malformed", "event %d and rate %d do not fit sub-type %d", event, rate, number(data, "subtype"))
  end
  if packet.header >= NAME_AT then
    local size = number(data, "name_size")
    if size > packet.header - NAME_AT then
      return refuse(packet, "malformed", "the line's name claims %d octets, but the header holds %d", size, packet.header - NAME_AT)
    end
    packet.line_name = data:sub(NAME_AT + 1, NAME_AT + size)
  end
  packet.event, packet.rate = event ~= 0 and event or nil, rate ~= 0 and rate or nil
  packet.dir, packet.has_clock = has_flag(flags, DIRECTION_KNOWN) and packet.dir or nil, has_flag(flags, HAS_CLOCK)
  packet.line, packet.offset, packet.time = number(data, "line"), number(data, "offset"), number(data, "time")
  packet.shift, packet.dropped, packet.in_tfo = number(data, "shift"), number(data, "dropped"), has_flag(flags, IN_TFO)
  packet.mode, packet.family = number(data, "mode") ~= NO_MODE and number(data, "mode") or nil, number(data, "family")
  packet.length = packet.event and tables.events[event].has_length and number(data, "length") or nil
  if packet.event and tables.events[event].lacks_offset then packet.offset = nil end
  return packet
end

local function check_frame(packet)
  local octets, subslots = packet.rate * 20 / 8, 64 / packet.rate
  if #packet.octets ~= octets then
    refuse(packet, "malformed", "%d octets captured, but a frame of %d kbit/s has %d", #packet.octets, packet.rate, octets)
  elseif packet.subslot >= subslots then
    refuse(packet, "malformed", "sub-slot %d, but %d kbit/s has only 0 to %d", packet.subslot, packet.rate, subslots - 1)
  elseif packet.timeslot >= E1_TIMESLOTS and not packet.annotated then
    refuse(packet, "malformed", "timeslot %d, but an E1 has only 0 to %d", packet.timeslot, E1_TIMESLOTS - 1)
  end
end

-- Returns what a UDP payload says, or nil when it is neither a TRAU frame nor an event.
function gsmtap.read(data)
  local version, words, kind = data:byte(1, 3)
  if version ~= VERSION or kind ~= TYPE_E1T1 or 4 * words < HEADER_OCTETS or 4 * words > #data then return nil end
  local subtype, annotated = number(data, "subtype"), 4 * words > HEADER_OCTETS and data:sub(17, 20) == "TRAU"
  if not (annotated or RATE_OF_SUBTYPE[subtype]) then return nil end
  local packet = {
    header = 4 * words, octets = data:sub(4 * words + 1), annotated = annotated, rate = RATE_OF_SUBTYPE[subtype],
    timeslot = number(data, "timeslot"), subslot = number(data, "subslot"), has_clock = true,
    dir = has_flag(number(data, "dir"), 0x4000) and directions.ul or directions.dl,
    -- An event may carry a message that Wireshark dissects itself.
    foreign_payload = not RATE_OF_SUBTYPE[subtype] and subtype ~= EVENT_SUBTYPE and #data > 4 * words,
  }
  if annotated then read_annotation(packet, data) end
  if not packet.problem and not packet.event then check_frame(packet) end
  if packet.timeslot == WHOLE_LINE then packet.timeslot = nil end
  if not packet.rate then packet.subslot = nil end
  if packet.shift == 0 then packet.shift = nil end
  return packet
end

return gsmtap
