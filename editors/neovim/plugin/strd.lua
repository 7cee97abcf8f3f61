-- strd for Neovim 0.7 and later. `vim.g.strd_command` may give another command for the server.

local lights = vim.api.nvim_create_namespace('strd-lit')
---@type table<string, string>
local keys = {
  e = 'strd.playStatement',
  p = 'strd.play',
  h = 'strd.hush',
  u = 'strd.undo',
  r = 'strd.redo',
  ['<Space>'] = 'strd.pause',
}
---@type integer?
local client_id

vim.api.nvim_set_hl(0, 'StrdLit', { default = true, link = 'IncSearch' })

---@param buffer integer
---@param position {line: integer, character: integer}
---@return integer
local function byte_column(buffer, position)
  local line = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, true)[1]
  if vim.fn.has('nvim-0.11') == 1 then
    return vim.str_byteindex(line, 'utf-16', position.character)
  end
  return vim.str_byteindex(line, position.character, true)
end

---@param lit {uri: string, ranges: table[]}
local function light(_, lit)
  local buffer = vim.uri_to_bufnr(lit.uri)
  vim.api.nvim_buf_clear_namespace(buffer, lights, 0, -1)
  for _, range in ipairs(lit.ranges) do
    -- The text may have changed since the server saw it.
    pcall(function()
      local mark = { end_col = byte_column(buffer, range['end']), hl_group = 'StrdLit' }
      vim.api.nvim_buf_set_extmark(buffer, lights, range.start.line, byte_column(buffer, range.start), mark)
    end)
  end
end

---@param command string
---@return fun()
local function sender(command)
  return function()
    local place = vim.lsp.util.make_position_params(0, 'utf-16')
    local params = { command = command, arguments = { place.textDocument.uri, place.position } }
    vim.lsp.buf_request(0, 'workspace/executeCommand', params, function(refusal)
      if refusal then
        vim.notify(refusal.message, vim.log.levels.WARN)
      end
    end)
  end
end

local function attach()
  if not (client_id and vim.lsp.get_client_by_id(client_id)) then
    local start = vim.lsp.start or vim.lsp.start_client
    local command = vim.g.strd_command or { 'strd', 'lsp' }
    client_id = start({ name = 'strd', cmd = command, handlers = { ['strd/lit'] = light } })
  end
  if client_id then
    vim.lsp.buf_attach_client(0, client_id)
  end
  vim.bo.commentstring = '// %s'
  vim.bo.omnifunc = 'v:lua.vim.lsp.omnifunc'
  for key, command in pairs(keys) do
    vim.keymap.set('n', '<localleader>' .. key, sender(command), { buffer = true, desc = command })
  end
end

vim.api.nvim_create_autocmd({ 'BufRead', 'BufNewFile' }, { pattern = '*.strd', command = 'set filetype=strd' })
vim.api.nvim_create_autocmd('FileType', { pattern = 'strd', callback = attach })
