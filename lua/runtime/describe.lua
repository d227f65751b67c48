-- Puts a packet into words, as the Go package internal/describe does.
-- A node is one line of the tree: { field, value, text, problem }.
local describe = {}
local fields, format = formats.fields, string.format

local MOST_BITS_SHOWN = 13

local function count(n, noun) return format("%d %s%s", n, noun, n == 1 and "" or "s") end

local function trimmed(number, decimals) return (format("%." .. decimals .. "f", number):gsub("%.?0+$", "")) end

local function duration(micros)
  if micros < 1e6 then return trimmed(micros / 1e3, 3) .. " ms" end
  if micros < 120e6 then return trimmed(math.floor(micros / 1e4 + 0.5) / 100, 2) .. " s" end
  local seconds = math.floor(micros / 1e6 + 0.5)
  local hours = seconds >= 3600 and format("%.0fh", math.floor(seconds / 3600)) or ""
  return format("%s%dm%ds", hours, math.floor(seconds / 60) % 60, seconds % 60)
end

-- Returns a value as Wireshark takes it and as records write it.
local function present(field, value)
  local kind = field.kind
  if kind == "name" then return value, field.names[value] end
  if kind == "number" then return value, format("%.0f", value) end
  if kind == "seconds" then return value / 1e6, format("%.6f", value / 1e6) end
  if kind == "hex" then return bits.pack(value) end
  if kind == "list of numbers" then return value, table.concat(value, ",") end
  return value, value
end

local function new_node(field, raw, meaning, problem, suffix)
  local value, text = present(field, raw)
  if meaning and meaning:sub(1, #text + 7) == text .. " kbit/s" then
    text = meaning
  elseif meaning and meaning ~= "" then
    text = text .. " (" .. meaning .. ")"
  end
  return { field = field, value = value, text = field.label .. ": " .. text .. (suffix or ""), problem = problem }
end

local function explain_check(item, frame, digits)
  local computed = frame.failed[1] == nil and item.check == "crc" and digits or frames.computed(frame, item)
  local verdict = digits == computed and "correct" or item.check == "optional" and "not in use" or "WRONG"
  local value = item.field.kind ~= "number" and digits or digits == computed and 1 or 0
  return value, format("%s: received %s, computed %s", verdict, digits, computed), verdict == "WRONG" and item.check ~= "block" and item.check or nil
end

local function explain_code(item, code)
  local key, note = item.field.key, code[3]
  return code[1], code[2], note == "reserved" and note or note == "fault" and (key == "ufe" or key == "dfe") and "reported" or nil
end

-- Returns an item's value, its meaning and its problem.
local function explain(item, frame, digits, dropped)
  local key = item.field.key
  if item.codes then return explain_code(item, item.codes[digits]) end
  if item.check then return explain_check(item, frame, digits) end
  if item.field.kind == "number" then return tonumber(digits, 2) end
  if key == "sync" and frame.sync_errors > 0 then return digits, count(frame.sync_errors, "wrong bit"), "sync" end
  if key == "t" and dropped > 0 then return digits:sub(1, -dropped - 1), count(dropped, "bit") .. " dropped by a time advance" end
  return digits
end

-- Returns the node of an item, or nil when this frame does not have it.
function describe.item(item, frame, dropped)
  local digits = item.read(frame.digits)
  if item.codes and not item.codes[digits] then return nil end
  local shown = #digits <= MOST_BITS_SHOWN and item.field.kind ~= "bits" and " = " .. digits or ""
  local value, meaning, problem = explain(item, frame, digits, dropped)
  return new_node(item.field, value, meaning, problem, item.where ~= "" and " [" .. item.where .. shown .. "]" or nil)
end

local reader_of_event = { lapd = lapd.read, tfo_message = tfo.read, codec_list = codeclist.read }

-- Gives an event its text, its expert item, and what its message says by key.
function describe.event(packet)
  local name, event = fields.event.names[packet.event], tables.events[packet.event]
  local read = #packet.octets > 0 and reader_of_event[name]
  if read then packet.said, packet.text, packet.severity = read(packet.octets) end
  if not packet.said then
    packet.text = name == "gap" and "the capture misses " .. duration(packet.length) or event.text
    packet.said, packet.severity = {}, name == "sync_lost" and name or event.severity
  end
  packet.said.raw = read and bits.of_octets(packet.octets) or nil
end

-- The fields that no item places and that the packet does not simply hold. Each gives its value, meaning and problem.
local explain_whole = {
  kind = function(packet) return fields.kind.values[packet.event and "event" or "frame"] end,
  event = function(packet) return packet.event, packet.text, packet.severity end,
}

-- The same for the fields that describe a frame as a whole.
local explain_derived = {
  type = function(frame)
    return frame.format.type, frame.format.title, frame.format.type == fields.type.values.unknown and "unknown_type" or nil
  end,
  dir = function(frame) return frame.dir ~= 0 and frame.dir or nil end,
  sync_errors = function(frame) return frame.sync_errors end,
  crc = frames.crc,
  crc_failed = function(frame) return frame.failed[1] and frame.failed end,
  parity = frames.parity,
  block_crc = function(frame)
    local verdict = frames.block_crc(frame)
    return verdict, nil, verdict == fields.crc.values.bad and "block_crc" or nil
  end,
  tfo = function(frame) return frame.format.pattern.tfo and 1 end,
  mode = function(frame) return frame.format.mode end,
  reserved = function(frame) return frames.reserved(frame) and 1 end,
  raw = function(frame) return frame.digits end,
  payload = frames.payload,
}

-- Returns the node of a field that no item places, or nil when this packet does not have it.
function describe.whole(field, packet)
  local value, meaning, problem
  if packet.said and packet.said[field.key] then
    value = packet.said[field.key]
  elseif field.derived then
    if packet.frame then value, meaning, problem = explain_derived[field.key](packet.frame) end
  elseif explain_whole[field.key] then
    value, meaning, problem = explain_whole[field.key](packet)
  else
    value = packet[field.key]
  end
  if not value then return nil end
  -- Most values come again and again, so their nodes are kept.
  local key = field.kind == "name" and value or "last"
  local node = field.nodes[key]
  if not node or node.raw ~= value or node.meaning ~= meaning then
    node = new_node(field, value, meaning, problem)
    field.nodes[key], node.raw, node.meaning = node, value, meaning
  end
  return node
end

local function reports_errors(frame, key) return select(2, frames.code(frame, key)) == "fault" end

local function bad_block(frame) return frames.block_crc(frame) == fields.crc.values.bad end

-- Reports whether some node of the packet may have a problem.
function describe.may_have_problems(packet)
  local frame = packet.frame
  return not frame or frames.damaged(frame) or frames.reserved(frame) or frame.format.type == fields.type.values.unknown
    or reports_errors(frame, "ufe") or reports_errors(frame, "dfe") or bad_block(frame)
end

local function remarks_on(packet)
  local frame, remarks = packet.frame, {}
  local function remark(applies, text, value)
    if applies then remarks[#remarks + 1] = format(text, value) end
  end
  local reserved, micros = frames.reserved(frame), frames.code(frame, "ta_us")
  local request, request_note = frames.code(frame, "cmr")
  remark(frame.failed[1], "CRC %s failed", table.concat(frame.failed, ","))
  remark(frame.bad_parity, "bad parity")
  remark(frame.sync_errors > 0, "%s", frame.sync_errors > 0 and count(frame.sync_errors, "sync error"))
  remark(reserved, "reserved code in %s", reserved and reserved.where)
  remark(reports_errors(frame, "ufe"), "UFE: uplink errors")
  remark(reports_errors(frame, "dfe"), "DFE: downlink errors")
  remark(packet.shift, "shift %+d bits", packet.shift)
  remark(micros and micros ~= 0, "align %+d us", micros)
  remark(frames.code(frame, "taf") == 1, "TAF")
  remark(request and not request_note, "requests %s", fields.cmr.names[request])
  remark(bad_block(frame), "parameter block CRC failed")
  remark(frame.format.pattern.tfo, "TFO")
  remark(frame.format.in_mode, "mode unknown")
  return table.concat(remarks, ", ")
end

-- Returns one line: the place, what the record is, and what is worth knowing of it.
function describe.summary(packet)
  if packet.problem then return packet.complaint end
  local frame, words = packet.frame, { packet.timeslot and "ts" .. packet.timeslot or "line" }
  words[2] = packet.timeslot and packet.rate and format("%dk/%d", packet.rate, packet.subslot) or nil
  if frame then
    words[#words + 1] = fields.dir.names[frame.dir]
    words[#words + 1] = fields.type.names[frame.format.type]
    words[#words + 1] = fields.mode.names[frame.format.mode]
    words[#words + 1] = fields.class.names[frames.code(frame, "class")]
  else
    words[#words + 1] = fields.event.names[packet.event]
  end
  local remarks = frame and remarks_on(packet) or packet.text
  return table.concat(words, " ") .. (remarks ~= "" and ": " .. remarks or "")
end

return describe
