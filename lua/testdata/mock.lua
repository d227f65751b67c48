-- As much of Wireshark as the dissector uses, for Lua versions that the installed Wireshark lacks.
-- Usage: lua mock.lua DISSECTOR PACKETS COLUMN...
-- A line of PACKETS is the time of day, the time in the capture and a UDP payload in hex. After a
-- first pass the packets are visited backwards. Each gives a row of the columns, then its tree's lines.
local function class(methods) methods.__index = methods return methods end

local function whole(number)
  assert(number == math.floor(number), "not a whole number")
  return string.format("%.0f", number)
end

local Tvb = class({})
local function new_tvb(data, at) return setmetatable({ data = data, at = at }, Tvb) end
function Tvb:len() return #self.data end
Tvb.reported_len = Tvb.len
function Tvb:offset() return self.at end
function Tvb:raw() return self.data end
function Tvb:tvb() return self end
function Tvb:__call(at, length)
  assert(at + length <= #self.data, "range out of bounds")
  return new_tvb(self.data:sub(at + 1, at + length), at)
end

local values, lines
local function record(name, text) values[name] = values[name] and values[name] .. "," .. text or text end

local Item = class({})
function Item:add(field, range, value, text)
  if getmetatable(field) == Tvb then
    text = range
  elseif field.show then
    record(field.name, field.show(value))
    text = text or field.label .. ": " .. field.show(value)
  end
  local item = setmetatable({ text = text }, Item)
  lines[#lines + 1] = item
  return item
end
function Item:set_hidden() self.text = nil end
function Item:add_proto_expert_info(name) record(name, "1") end
function Item:referenced() return true end
function Item:set_generated() end
function Item:set_len() end
function Item:append_text() end

local function field_type(show) return function(name, label) return { name = name, label = label, show = show } end end
local function hex(octets) return (octets:gsub(".", function(c) return string.format("%02x", c:byte()) end)) end
local function same(value) return value end
local function nothing() end

local protos, stock = {}, { call = nothing }
function Proto(name) protos[name] = {} return protos[name] end
ProtoField = {
  int32 = field_type(whole), int64 = field_type(whole), string = field_type(same), bytes = field_type(hex),
  new = function(_, name) return { name = name, show = function(value) return string.format("%.6f", value) end } end,
}
ProtoExpert, Int64, Dissector = { new = same }, { new = same }, { get = same }
DissectorTable = { get = function() return { get_dissector = function() return stock end, add = nothing } end }
base, ftypes, expert = {}, {}, { group = {}, severity = {} }
setmetatable(_G, {
  __newindex = function(_, name) error("defines the global " .. name) end,
  __index = function(_, name) error("reads the global " .. name) end,
})
dofile(arg[1])

local packets = {}
for line in io.lines(arg[2]) do
  local absolute, relative, payload = line:match("(%S+) (%S+) (%x*)")
  packets[#packets + 1] = {
    number = #packets + 1, abs_ts = tonumber(absolute), rel_ts = tonumber(relative), src = "192.0.2.1", src_port = 4729,
    tvb = new_tvb(payload:gsub("..", function(pair) return string.char(tonumber(pair, 16)) end), 0),
  }
end

local function visit(pinfo)
  values, lines, pinfo.cols = {}, {}, {}
  protos.trau_gsmtap.dissector(pinfo.tvb, pinfo, setmetatable({}, Item))
  values["_ws.col.Protocol"], values["_ws.col.Info"], pinfo.visited = pinfo.cols.protocol, pinfo.cols.info, true
end

protos.trau.init()
for _, pinfo in ipairs(packets) do visit(pinfo) end
local rows = {}
for number = #packets, 1, -1 do
  visit(packets[number])
  local row = {}
  for column = 3, #arg do row[#row + 1] = values[arg[column]] or "" end
  for _, item in ipairs(lines) do row[#row + 1] = item.text end
  rows[number] = table.concat(row, "\t")
end
print(table.concat(rows, "\n"))
