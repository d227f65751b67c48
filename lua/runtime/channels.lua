-- Follows the subchannels of plain GSMTAP, whose packets say nothing of the
-- frames before them, as dissect/framelist.go and dissect/mode.go do. Unlike
-- those it never looks ahead, since a single pass could not.
local channels = {}
local fields = formats.fields
local PASSED, MODE_590 = fields.crc.values.ok, fields.mode.values["5.90"]

-- After the first pause, in microseconds, a frame no longer depends on the one before; after the second it begins another call.
local HESITATION, PAUSE = 70000, 1000000
local FRAME_OCTETS = 160 -- of a timeslot, in 20 ms
local LOSS_FRAMES = 3 -- TS 48.061 §6.8.1.3

-- Finds the mode of AMR speech in the request phase (TS 48.060 §5.5.1.2.1).
local function resolve(frame, indicated, doubtful, last_good)
  local as_indicated = frames.in_mode(frame, indicated)
  if as_indicated and not doubtful then return as_indicated end

  -- A single CRC passes by chance one time in eight, so four of them count first.
  local passing, strong, opposed = {}, {}, false
  for mode in pairs(frame.format.in_mode) do
    local trial = frames.in_mode(frame, mode)
    passing[mode] = frames.crc(trial) == PASSED and trial or nil
    if #trial.format.crcs > 1 then
      strong[#strong + 1] = passing[mode]
      opposed = opposed or #trial.failed <= 1
    end
  end
  return #strong == 1 and strong[1] or passing[indicated] or passing[last_good]
    or not indicated and not opposed and passing[MODE_590]
    or indicated == last_good and as_indicated or frame
end

local function track_mode(channel, frame)
  if frame.format.in_mode then frame = resolve(frame, channel.indicated, channel.doubtful, channel.last_good) end
  channel.indicated, channel.doubtful = frames.code(frame, "cmi"), frame.failed[1] == 1
  if frame.format.mode and frames.crc(frame) == PASSED then channel.last_good = frame.format.mode end
  return frame
end

-- Applies the three-frame rule, and reports whether this frame ends the synchronisation.
local function loses_sync(channel, frame, plausible)
  if plausible and not channel.in_sync and (frame.sync_errors == 0 or not channel.family) then
    channel.in_sync, channel.errored = true, 0
  end
  channel.errored = frame.sync_errors == 0 and 0 or channel.errored + 1
  local lost = channel.in_sync and channel.errored == LOSS_FRAMES
  if lost then channel.in_sync = false end
  return lost or nil
end

function channels.new() return { count = 0, errored = 0, last = 0 } end

-- Takes a channel's next packet, at a time in microseconds. Returns what has to
-- be kept to read that packet again, and its frame unless it holds none.
function channels.follow(channel, packet, time)
  if time - channel.last > HESITATION then channel.indicated, channel.last_good = nil, nil end
  if time - channel.last > PAUSE then channel.in_sync, channel.family = false, nil end
  local context = { offset = channel.count * FRAME_OCTETS }
  channel.count, channel.last = channel.count + 1, math.max(time, channel.last)

  local frame = frames.decode(packet.rate, packet.octets, packet.dir)
  local plausible = frame.sync_errors <= frame.format.pattern.length / 4
  context.lost = loses_sync(channel, frame, plausible)
  if not plausible then
    channel.indicated, context.rejected = nil, true
    return context
  end
  if frame.sync_errors > 0 then frame = frames.decode(packet.rate, packet.octets, packet.dir, channel.family) end
  frame = track_mode(channel, frame)
  channel.family = frame.format.pattern.family
  context.family, context.mode = channel.family, frame.format.mode
  return context, frame
end

return channels
