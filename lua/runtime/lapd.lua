-- Reads a LAPD frame and the RSL that explains a call, as the Go package dissect/lapd does.
local lapd = {}
local fields, known, format = formats.fields, tables.lapd, string.format
local types, uses = fields.lapd_type.values, fields.channel_use.values

local SAPI_RSL, DEDICATED_CHANNEL, NARROWBAND = 0, 4, 1
local CHANNEL_NUMBER, CHANNEL_MODE, CAUSE, MULTI_RATE = 0x01, 0x06, 0x1a, 0x36 -- TS 48.058 §9.3

local function take(said, element, value)
  local first, second, third, fourth = value:byte(1, 4)
  if element == CHANNEL_NUMBER then
    local channel = known.channels[bits.above(first, 3)]
    said.radio_channel, said.radio_subchannel, said.radio_timeslot = channel.type, channel.subchannel, first % 8
    said.channel_title = channel.title
  elseif element == CHANNEL_MODE and fourth then
    said.channel_use = fields.channel_use.names[second] and second or uses.other
    said.dtx_ul, said.dtx_dl = first % 2, bits.above(first, 1) % 2
    said.codec = second == uses.speech and (known.codecs[third * 256 + fourth] or fields.codec.values.unknown) or nil
  elseif element == MULTI_RATE and second and bits.above(first, 5) == NARROWBAND then
    said.acs = second ~= 0 and codeclist.modes(second) or nil
  elseif element == CAUSE and first then
    said.cause_code = first % 128
    said.cause = fields.cause.names[said.cause_code] and said.cause_code or fields.cause.values.other
  end
end

-- Stops at an unknown element, whose size nothing tells. Reports whether the message ends within one.
local function read_elements(said, elements)
  local at = 1
  while known.element_sizes[elements:byte(at)] do
    local element = elements:byte(at)
    local size, from = known.element_sizes[element], at + 1
    if size == "sent" then size, from = elements:byte(from) or 0, from + 1 end
    at = from + size
    if at > #elements + 1 then return true end
    take(said, element, elements:sub(from, at - 1))
  end
  return false
end

local function details_of(said, truncated)
  local details, dtx = {}, { "uplink DTX", "downlink DTX", "DTX" }
  local function add(text) details[#details + 1] = text or nil end
  add(said.channel_title and format("%s on TN %d", said.channel_title, said.radio_timeslot))
  add(fields.codec.names[said.codec] or said.channel_use ~= uses.other and fields.channel_use.names[said.channel_use])
  add(said.acs and "modes " .. said.acs)
  add(said.dtx_ul and dtx[said.dtx_ul + 2 * said.dtx_dl])
  add(said.cause and format("cause %d (%s)", said.cause_code, (fields.cause.names[said.cause]:gsub("_", " "))))
  add(truncated and "cut short")
  return details[1] and ": " .. table.concat(details, ", ") or ""
end

local function read_rsl(said, info)
  local discriminator, code = info:byte(1, 2)
  local message = bits.above(discriminator, 1) == DEDICATED_CHANNEL and known.messages[code]
  said.rsl, said.rsl_code = message and message.value or fields.rsl.values.other, code % 128
  if not message then return said, format("TEI %d RSL message 0x%02x", said.tei, said.rsl_code) end
  local truncated = read_elements(said, info:sub(3))
  return said, format("TEI %d %s%s", said.tei, message.title, details_of(said, truncated)), truncated and "faulty" or message.severity
end

-- Returns the values of the fields by key, a summary and its severity; or nil without an address and a control field.
function lapd.read(octets)
  local service, terminal, control = octets:byte(1, 3)
  local header = control and control % 4 == 3 and 3 or 4 -- Q.921 §3.4
  if #octets < header or service % 2 ~= 0 or terminal % 2 ~= 1 then return nil end
  local said = { sapi = bits.above(service, 2), tei = bits.above(terminal, 1) }
  said.lapd_type = control % 2 == 0 and types.I or known.types[control] or types.undefined
  if said.sapi == SAPI_RSL and (said.lapd_type == types.I or said.lapd_type == types.UI) and #octets >= header + 2 then
    return read_rsl(said, octets:sub(header + 1))
  end
  return said, format("TEI %d %s: %s frame", said.tei, known.services[said.sapi] or "SAPI " .. said.sapi, fields.lapd_type.names[said.lapd_type])
end

return lapd
