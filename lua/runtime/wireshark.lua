-- All that touches Wireshark's interface.
local wireshark = {}
local PORT = 4729

-- The carrier wraps Wireshark's GSMTAP dissector, which offers no hook that sees its header.
-- It is a protocol of its own so that the filter "trau" selects only TRAU packets.
local proto, carrier = Proto("trau", "GSM TRAU"), Proto("trau_gsmtap", "GSMTAP with TRAU")
local stock, handle
local experts = {}
local fields_of_frames, fields_of_events = {}, {} -- those that no item places

-- Filled on the first pass only, so that later visits agree with it in any order.
local channel_by_key, context_by_number = {}, {}

local function declare_field(field)
  local name, kind = "trau." .. field.key, field.kind
  if kind == "hex" then return ProtoField.bytes(name, field.label, base.NONE, field.doc) end
  if kind == "bits" or kind == "text" then return ProtoField.string(name, field.label, base.ASCII, field.doc) end
  if kind == "seconds" then return ProtoField.new(field.label, name, ftypes.DOUBLE, nil, base.NONE, nil, field.doc) end
  field.wide = field.key == "offset"
  return ProtoField[field.wide and "int64" or "int32"](name, field.label, base.DEC, field.names, nil, field.doc)
end

local function declare_experts()
  local group, severity, list = expert.group, expert.severity, {}
  for _, row in ipairs({
    { "crc", "A CRC failed", group.CHECKSUM, severity.WARN },
    { "parity", "A parity bit is wrong", group.CHECKSUM, severity.WARN },
    { "block_crc", "The CRC of a parameter block failed", group.CHECKSUM, severity.NOTE },
    { "sync", "The synchronisation pattern has wrong bits", group.PROTOCOL, severity.WARN },
    { "reserved", "A field holds a reserved code", group.PROTOCOL, severity.WARN },
    { "unknown_type", "The frame type is unknown", group.PROTOCOL, severity.WARN },
    { "reported", "The sender reports errors in the other direction", group.RESPONSE_CODE, severity.WARN },
    { "sync_lost", "Frame synchronisation is lost", group.SEQUENCE, severity.ERROR },
    { "faulty", "A fault of the line or in its signalling", group.SEQUENCE, severity.WARN },
    { "notable", "A notable event", group.SEQUENCE, severity.NOTE },
    { "no_sync", "No synchronisation pattern", group.MALFORMED, severity.ERROR },
    { "malformed", "Not a whole TRAU packet", group.MALFORMED, severity.ERROR },
    { "newer", "Written by a newer trauscope", group.UNDECODED, severity.WARN },
  }) do
    experts[row[1]] = ProtoExpert.new("trau.expert." .. row[1], row[2], row[3], row[4])
    list[#list + 1] = experts[row[1]]
  end
  return list
end

local function micros(seconds)
  local whole = math.floor(seconds)
  return whole * 1e6 + math.floor((seconds - whole) * 1e6 + 0.5)
end

-- Beyond this many microseconds, Lua's numbers are no longer exact.
local LATEST = 2 ^ 53

local function utc(time)
  if time < 0 or time >= LATEST then return nil end
  local fraction = time % 1e6
  return os.date("!%Y-%m-%dT%H:%M:%S", math.floor((time - fraction) / 1e6)) .. string.format(".%06.0fZ", fraction)
end

-- Gives a plain packet what an annotation would have said.
local function recall(packet, pinfo)
  local context = pinfo.visited and context_by_number[pinfo.number]
  packet.time = micros(pinfo.rel_ts)
  if not pinfo.visited then
    local key = string.format("%s %d %d %d %d %d", tostring(pinfo.src), pinfo.src_port, packet.dir, packet.timeslot, packet.rate, packet.subslot)
    channel_by_key[key] = channel_by_key[key] or channels.new()
    context, packet.frame = channels.follow(channel_by_key[key], packet, micros(pinfo.abs_ts))
    context_by_number[pinfo.number] = context
  end
  context = context or channels.follow(channels.new(), packet, 0)
  packet.offset, packet.family, packet.mode, packet.lost = context.offset, context.family, context.mode, context.lost
  if context.rejected then
    packet.problem, packet.complaint = "no_sync", "no TRAU synchronisation pattern; check that the frame starts at its first bit"
  end
end

local function complete(packet, pinfo)
  if not packet.annotated then recall(packet, pinfo) end
  packet.utc = packet.has_clock and utc(micros(pinfo.abs_ts)) or nil
  if packet.event then
    describe.event(packet)
  elseif not (packet.frame or packet.problem) then
    local frame = frames.decode(packet.rate, packet.octets, packet.dir, packet.family, packet.in_tfo)
    frame = frames.in_mode(frame, packet.mode) or frame
    if packet.mode and packet.mode ~= frame.format.mode or (packet.dropped or 0) > frame.format.droppable then
      packet.problem, packet.complaint = "malformed", "the annotation does not fit the frame; export the capture again"
    else
      packet.frame = frame
    end
  end
end

local function add_node(tree, node, range, tvb)
  local field, value, added = node.field, node.value
  if field.kind == "hex" then
    -- Wireshark takes the length of the value from the range, which can be widened afterwards.
    added = tree:add(field.declared, tvb(range:offset(), #value), value, node.text)
    added:set_len(range:len())
  elseif field.kind == "list of numbers" then
    added = tree:add(field.declared, range, value[1], node.text)
    for i = 2, #value do tree:add(field.declared, range, value[i]):set_hidden() end
  else
    added = tree:add(field.declared, range, field.wide and Int64.new(value) or value, node.text)
  end
  if node.problem then added:add_proto_expert_info(experts[node.problem]) end
  return added
end

local function add_whole(root, packet, tvb, body)
  local header, list = tvb(0, packet.header), packet.frame and fields_of_frames or fields_of_events
  for i = 1, #list do
    local field = list[i]
    local node = describe.whole(field, packet)
    if node then
      local place = not field.derived and gsmtap.places[field.key]
      local sent = place and (packet.annotated or field.key == "timeslot" or field.key == "subslot")
      local said = packet.said and packet.said[field.key]
      local added = add_node(root, node, sent and tvb(place[1], place[2]) or (field.derived or said) and body or header, tvb)
      if field.key == "kind" or field.key == "line_name" then
        added:set_hidden()
      elseif not (sent or said) and field.key ~= "raw" then
        added:set_generated()
      end
    end
  end
end

-- In a sound frame a line follows from its item's bits, so the lines of items up to this width are kept.
local MOST_BITS_KEPT = 8
-- Of a frame. A span is one number for a first octet and a count.
local MOST_OCTETS = 40

-- A plan is a list of items as arrays side by side, since looking at each item's own table is much of the cost.
local function plan_of(items)
  local plan, positions = { items = items, spans = {}, conditions = {}, bare = {}, kept = {} }, {}
  for i, item in ipairs(items) do
    local octet, octets, width = bits.extent(item[2])
    local keeps = not item.bare and width <= MOST_BITS_KEPT and item.field.kind ~= "hex" and item.check ~= "optional" and item.check ~= "block"
    plan.spans[i], plan.conditions[i] = (octets - 1) * MOST_OCTETS + octet + 1, item.holds or false
    plan.bare[i], plan.kept[i] = item.bare and item.field.declared or false, keeps and {}
    positions[i] = (item.bare or keeps) and item[2] or ""
  end
  plan.read = bits.numbers_reader(positions)
  return plan
end

-- Ranges holds those of the packet so far, which many items share.
local function add_items(tree, plan, packet, tvb, ranges)
  local frame, digits, dropped, header = packet.frame, packet.frame.digits, packet.dropped or 0, packet.header
  local sound, numbers, add = dropped == 0 and not frames.damaged(frame), plan.read(digits), tree.add
  local spans, conditions, bare, kept = plan.spans, plan.conditions, plan.bare, plan.kept
  for i = 1, #spans do
    if not conditions[i] or conditions[i](digits) then
      local span, number = spans[i], numbers[i]
      local range = ranges[span]
      if not range then
        local octet = (span - 1) % MOST_OCTETS
        range = tvb(header + octet, (span - 1 - octet) / MOST_OCTETS + 1)
        ranges[span] = range
      end
      local line = sound and kept[i] and kept[i][number]
      if bare[i] then
        add(tree, bare[i], range, number)
      elseif line then
        add(tree, line[1], range, line[2], line[3])
      else
        local node = describe.item(plan.items[i], frame, dropped)
        if node then add_node(tree, node, range, tvb) end
        if node and sound and kept[i] and not node.problem then kept[i][number] = { node.field.declared, node.value, node.text } end
      end
    end
  end
end

-- Each line leaves garbage. Collecting it early, while it is still in the processor's cache, saves about
-- a tenth of the time. A step changes no setting of the collector, which all plugins share.
local COLLECTED_KB = 100

local function add_tree(root, packet, tvb)
  local body = #packet.octets > 0 and tvb(packet.header, #packet.octets)
  add_whole(root, packet, tvb, body)
  if not packet.frame then return end
  local view, ranges = frames.view(packet.frame), {}
  view.plans = view.plans or { items = plan_of(view.items), params = plan_of(view.params) }
  add_items(root, view.plans.items, packet, tvb, ranges)
  if view.params[1] then add_items(root:add(body, tables.params_label), view.plans.params, packet, tvb, ranges) end
  collectgarbage("step", COLLECTED_KB)
end

local function call_stock(tvb, pinfo, tree)
  -- In Wireshark 4.0, reading past the snapshot length raises an exception that leaps over Lua's
  -- own calls, and a hundred of those stop every script. Reading past a packet's end is safe.
  if tvb:len() < tvb:reported_len() then
    tree:add(carrier, string.format("Only %d of %d GSMTAP octets were captured, so the packet may show as malformed", tvb:len(), tvb:reported_len()))
    tvb = tvb(0, tvb:len()):tvb()
  end
  -- Wireshark has reported a malformed packet by the time that it raises an error here.
  pcall(stock.call, stock, tvb, pinfo, tree)
end

local function dissect(tvb, pinfo, tree)
  if tvb:len() == 0 then return 0 end
  -- A packet that an ICMP error quotes is not another frame of its subchannel.
  local packet = not pinfo.in_error_pkt and gsmtap.read(tvb:raw())
  if not packet then return call_stock(tvb, pinfo, tree) end
  call_stock(packet.foreign_payload and tvb or tvb(0, packet.header):tvb(), pinfo, tree)
  if packet.event and not packet.problem and tvb:len() < tvb:reported_len() then
    packet.problem, packet.complaint = "malformed", "the snap length cut the event's message short"
  end
  if not packet.problem then complete(packet, pinfo) end

  local summary = describe.summary(packet)
  local root = tree:add(proto, packet.frame and tvb(packet.header, #packet.octets) or tvb(0, tvb:len()))
  root:append_text(", " .. summary)
  if not packet.foreign_payload then pinfo.cols.protocol, pinfo.cols.info = "TRAU", summary end
  if packet.lost then root:add_proto_expert_info(experts.sync_lost) end
  if packet.problem then
    root:add_proto_expert_info(experts[packet.problem], packet.complaint)
  elseif root:referenced(handle) or describe.may_have_problems(packet) then
    -- The tree is most of the work. A plain list of packets needs it only for its expert items.
    add_tree(root, packet, tvb)
  end
end

function wireshark.register()
  local declared = {}
  for i, field in ipairs(tables.fields) do
    field.declared = declare_field(field)
    declared[i] = field.declared
    if not field.placed then table.insert(fields_of_events, field) end
    if not (field.placed or field.events_only) then table.insert(fields_of_frames, field) end
  end
  proto.fields, proto.experts = declared, declare_experts()
  proto.init = function() channel_by_key, context_by_number = {}, {} end

  -- Wireshark 4.0 tells whether a protocol is wanted only by its dissector.
  proto.dissector = dissect
  handle = Dissector.get("trau")

  local ports = DissectorTable.get("udp.port")
  stock, carrier.dissector = ports:get_dissector(PORT), dissect
  ports:add(PORT, carrier)
end

return wireshark
