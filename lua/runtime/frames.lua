-- Decodes one frame, as the Go package dissect/trau does. A frame is never
-- changed once it has a direction: another reading of it is another table.
local frames = {}
local fields = formats.fields
local classes, verdicts = fields.class.values, fields.crc.values

-- Returns what a CRC or parity item should hold.
function frames.computed(frame, item) return item.checker(item.covered(frame.digits)) end

local function read(digits, format, sync_errors, dir)
  local frame = { digits = digits, format = formats.ready(format), sync_errors = sync_errors, dir = dir, failed = {} }
  for n, item in ipairs(format.crcs) do
    if item.read(digits) ~= frames.computed(frame, item) then table.insert(frame.failed, n) end
  end
  for _, item in ipairs(format.parities) do
    if item.read(digits) ~= frames.computed(frame, item) then frame.bad_parity = true end
  end
  return frame
end

-- The last format of every pattern takes anything.
local function read_by(pattern, digits, sync_errors)
  for _, format in ipairs(pattern) do
    for _, selector in ipairs(format.selectors) do
      if selector.holds(digits) then return read(digits, format, sync_errors, selector.dir) end
    end
  end
end

-- In bits of likelihood.
local WRONG_BIT_COST, CRC_WORTH = 8, 3

-- How much better a frame's pattern and checks explain its bits than chance does.
local function fit(frame)
  local worth = #frame.failed == 0 and #frame.format.crcs or frame.failed[1] == 1 and -1 or 0
  if frame.bad_parity or frame.format.type == fields.type.values.unknown then worth = worth - 1 end
  return frame.format.pattern.length - WRONG_BIT_COST * frame.sync_errors + CRC_WORTH * worth
end

local function read_by_best(patterns, digits, family)
  local best
  for _, pattern in ipairs(patterns) do
    if not family or pattern.family == family then
      local trial = read_by(pattern, digits, pattern.wrong_bits(digits))
      if not best or fit(trial) > fit(best) then best = trial end
    end
  end
  return best
end

local function read_any(patterns, digits, family)
  for _, pattern in ipairs(patterns) do
    if pattern.holds(digits) then return read_by(pattern, digits, 0) end
  end
  local best = read_by_best(patterns, digits)
  if not family or best.sync_errors == 0 or best.format.pattern.family == family then return best end
  local other = read_by_best(patterns, digits, family)
  if not other or other.sync_errors > best.sync_errors then return best end
  other.dir = other.dir or best.dir
  return other
end

-- Reads octets by the pattern that fits best; one of the given family wins a
-- tie. The direction counts unless the frame's type gives another.
function frames.decode(rate, octets, dir, family, in_tfo)
  local frame = read_any((in_tfo and formats.tfo_patterns or formats.patterns)[rate], bits.of_octets(octets), family)
  frame.dir = frame.dir or dir or 0
  return frame
end

-- Reads AMR speech in the request phase as being in a mode. Returns nil for
-- other frames, and for a mode that the pattern cannot carry.
function frames.in_mode(frame, mode)
  local id = frame.format.in_mode and frame.format.in_mode[mode]
  return id and read(frame.digits, formats.by_id[id], frame.sync_errors, frame.dir)
end

function frames.view(frame) return frame.format.views[frame.dir] end

function frames.damaged(frame) return frame.sync_errors > 0 or frame.failed[1] ~= nil or frame.bad_parity end

local function code_of(frame, item)
  return (not item.holds or item.holds(frame.digits)) and item.codes and item.codes[item.read(frame.digits)]
end

-- Returns the value and the note of a field that has codes, or nil.
function frames.code(frame, key)
  local items = frame.format.views[frame.dir].by_key[key]
  for i = 1, items and #items or 0 do
    local code = code_of(frame, items[i])
    if code then return code[1], code[3] end
  end
  return nil
end

-- Returns the first item that holds a reserved code, or nil.
function frames.reserved(frame)
  for _, item in ipairs(frames.view(frame).reservable) do
    local code = code_of(frame, item)
    if code and code[3] == "reserved" then return item end
  end
  return nil
end

function frames.crc(frame)
  if #frame.failed > 0 then return verdicts.bad end
  return #frame.format.crcs > 0 and verdicts.ok or frame.format.in_mode and verdicts.unknown or verdicts.none
end

function frames.parity(frame)
  return frame.bad_parity and verdicts.bad or #frame.format.parities > 0 and verdicts.ok or nil
end

-- The verdict on the parameter blocks of an AMR frame, which says nothing about its speech.
function frames.block_crc(frame)
  local blocks = frame.format.blocks
  if not (blocks[1] and blocks[1].holds(frame.digits)) then return nil end
  for _, item in ipairs(blocks) do
    if item.read(frame.digits) ~= frames.computed(frame, item) then return verdicts.bad end
  end
  return verdicts.ok
end

-- The header of a good SID in RFC 4867 §5.3, and comfort noise bits that say nothing.
local EMPTY_SID = "01000100" .. string.rep("0", 35)

-- After the comfort noise come the SID type and the mode, lowest bit first (TS 26.101 §4.2.3).
local function sid_trailer(frame, update)
  return update .. bits.of_octets(string.char(frames.code(frame, "cmi") or 0)):sub(6):reverse()
end

-- Returns the speech as RFC 3551 or RFC 4867 carry it, in digits, or nil.
function frames.payload(frame)
  local payload = frame.format.payload
  if not payload then return nil end
  local header, style, class = payload.header, payload.style, frames.code(frame, "class")
  if style == "no_speech" and class == classes.sid_first then return EMPTY_SID .. sid_trailer(frame, "0") end
  if style ~= "plain" and class ~= classes.speech_bad and class ~= classes.sid_bad then
    header = header:sub(1, 5) .. "1" .. header:sub(7) -- the quality bit
  end
  return header .. payload.read(frame.digits) .. (style == "sid" and sid_trailer(frame, "1") or "")
end

return frames
