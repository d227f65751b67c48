-- Makes the generated tables ready for use.
local formats = { fields = {}, by_id = {}, patterns = { [8] = {}, [16] = {} }, tfo_patterns = { [8] = {}, [16] = {} } }

for _, field in ipairs(tables.fields) do
  formats.fields[field.key], field.values, field.nodes = field, {}, {}
  for value, name in pairs(field.names or {}) do field.values[name] = value end
end

local function sparing_messages(tfo, wrong_in_all)
  local embeds, _, wrong_in_rest = bits.condition(tfo.embeds), bits.condition(tfo.sync)
  return function(digits) return (embeds(digits) and wrong_in_rest or wrong_in_all)(digits) end
end

for _, pattern in ipairs(tables.patterns) do
  table.insert((pattern.tfo and formats.tfo_patterns or formats.patterns)[pattern.rate], pattern)
  pattern.holds, pattern.wrong_bits = bits.condition(pattern.sync)
  if pattern.tfo and pattern.tfo.embeds then pattern.wrong_bits = sparing_messages(pattern.tfo, pattern.wrong_bits) end
  for _, format in ipairs(pattern) do
    formats.by_id[format.id], format.pattern = format, pattern
    for _, selector in ipairs(format.selectors) do selector.holds = bits.condition(selector[1]) end
  end
end

local function table_of(text, names) return load("local codes = ... return {" .. text .. "}", "=table")(names) end

local loaded_codes = setmetatable({}, {
  __index = function(loaded, name)
    loaded[name] = table_of(codes[name])
    return loaded[name]
  end,
})

local function add_to_view(view, item)
  table.insert(item.field.param and view.params or view.items, item)
  for _, code in pairs(item.codes or {}) do
    if code and code[3] == "reserved" then
      table.insert(view.reservable, item)
      break
    end
  end
  view.by_key[item.field.key] = view.by_key[item.field.key] or {}
  table.insert(view.by_key[item.field.key], item)
end

-- Compiles a format when its first frame comes, so that Wireshark starts without delay.
function formats.ready(format)
  if format.views then return format end
  local every_view = {}
  format.views, format.crcs, format.parities, format.blocks = {}, {}, {}, {}
  for dir = 0, #formats.fields.dir.names do
    format.views[dir], every_view[dir + 1] = { items = {}, params = {}, reservable = {}, by_key = {} }, dir
  end
  for _, item in ipairs(table_of(format.items, loaded_codes)) do
    item.field, item.where = formats.fields[item[1]], item[3]
    item.holds = item.when and bits.condition(item.when)
    if item.check then item.covered, item.checker = bits.reader(item.covers), bits.checker(item.generator) end
    -- Most items are codec parameters, which Wireshark can label by itself.
    item.bare = item.field.param and item.field.kind == "number" and not (item.codes or item.check)
    if not item.bare then item.read = bits.reader(item[2]) end
    if item.check == "crc" then table.insert(format.crcs, item) end
    if item.check == "parity" then table.insert(format.parities, item) end
    if item.check == "block" then table.insert(format.blocks, item) end
    for _, dir in ipairs(item.views or every_view) do add_to_view(format.views[dir], item) end
  end
  if format.payload then format.payload.read = bits.reader(format.payload.bits) end
  return format
end

return formats
