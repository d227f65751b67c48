-- Reads an in-band message of TS 28.062, as the Go package dissect/tfo does.
local tfo = {}
local fields, known, format = formats.fields, tables.tfo, string.format
local kinds, verdicts = fields.message.values, fields.message_crc.values

local OPENING_BITS, BLOCK_BITS = 30, 20 -- header and command, and each block after them
local crc3 = bits.checker("1011")

local function check(block)
  local received = block:sub(16, 18)
  if received == crc3(block:sub(2, 15)) then return verdicts.ok end
  return received == crc3(block:sub(2, 10) .. block:sub(12, 15)) and verdicts.ok_without_bit_11 or verdicts.bad
end

local function read_request(said, own, list)
  said.message, said.system = list and kinds.TFO_REQ_L or kinds.TFO_REQ, fields.system.values.GSM
  said.signature, said.codec, said.message_crc = tonumber(own:sub(3, 10), 2), tonumber(own:sub(12, 15), 2), check(own)
  local text = format("%s, %s, signature %d", fields.message.names[said.message], fields.codec.names[said.codec], said.signature)
  if list then
    said.offered, said.message_crc = tonumber(list:sub(2, 4):reverse(), 2), math.max(said.message_crc, check(list))
    text = text .. ", offers " .. fields.offered.names[said.offered]
  end
  if said.message_crc == verdicts.bad then return said, text .. ", CRC failed", "faulty" end
  return said, text
end

-- Returns the values of the fields by key, a summary and its severity; or nil without a header and a command.
function tfo.read(octets)
  local digits, blocks = bits.of_octets(octets), {}
  if #digits < OPENING_BITS or digits:sub(1, #known.header) ~= known.header then return nil end
  for last = OPENING_BITS + BLOCK_BITS, #digits, BLOCK_BITS do blocks[#blocks + 1] = digits:sub(last - BLOCK_BITS + 1, last) end
  local said = { message = kinds.unknown, command = tonumber(digits:sub(#known.header + 1, OPENING_BITS), 2) }
  if blocks[2] and digits:sub(1, #known.request) == known.request then return read_request(said, blocks[2], blocks[3]) end
  said.trans_rate = #blocks == 1 and known.transparent[digits:sub(1, OPENING_BITS + BLOCK_BITS)] or nil
  if not said.trans_rate then return said, format("unknown message with command 0x%03x", said.command) end
  said.message = kinds.TFO_TRANS
  return said, format("%s, %d kbit/s", fields.message.names[said.message], said.trans_rate)
end

return tfo
