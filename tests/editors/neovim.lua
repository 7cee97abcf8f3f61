-- Drives Neovim's own client, with the set-up in editors/neovim, on a line that is not ASCII.

---@param what string
---@param condition fun(): any
local function wait_for(what, condition)
  assert(vim.wait(60000, function() return condition() and true end, 10), 'no ' .. what)
end

---@return string
local function line()
  return vim.api.nvim_get_current_line()
end

---@param method string
---@param params table
---@return any
local function ask(method, params)
  local _, answer = next(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, 60000))
  return answer.result
end

local function test()
  vim.cmd('edit song.strd')
  vim.api.nvim_set_current_line('/* 🥁 é */ 太鼓: s [bd sd] # fsat 2')
  wait_for('diagnostic', function() return vim.diagnostic.get(0)[1] end)
  local found = vim.diagnostic.get(0)[1]
  assert(line():sub(found.col + 1, found.end_col) == 'fsat', vim.inspect(found))

  vim.api.nvim_win_set_cursor(0, { 1, found.col })
  local params = vim.lsp.util.make_range_params(0, 'utf-16')
  params.context = { diagnostics = {} }
  vim.lsp.util.apply_workspace_edit(ask('codeAction', params)[1].edit, 'utf-16')
  assert(line() == '/* 🥁 é */ 太鼓: s [bd sd] # fast 2', line())
  wait_for('clean check', function() return #vim.diagnostic.get(0) == 0 end)

  vim.o.virtualedit = 'onemore'
  vim.api.nvim_set_current_line(line() .. ' # palin')
  vim.api.nvim_win_set_cursor(0, { 1, #line() })
  local item = ask('completion', vim.lsp.util.make_position_params(0, 'utf-16')).items[1]
  vim.lsp.util.apply_text_edits({ item.textEdit }, vim.api.nvim_get_current_buf(), 'utf-16')
  assert(line() == '/* 🥁 é */ 太鼓: s [bd sd] # fast 2 # palindrome', line())

  vim.api.nvim_feedkeys('\\e', 'x', false)
  local lights, seen = vim.api.nvim_get_namespaces()['strd-lit'], {}
  local function marks() return vim.api.nvim_buf_get_extmarks(0, lights, 0, -1, { details = true }) end
  wait_for('lit steps', function()
    for _, mark in ipairs(marks()) do
      seen[line():sub(mark[3] + 1, mark[4].end_col)] = true
    end
    return seen.bd and seen.sd
  end)
  vim.api.nvim_feedkeys('\\h', 'x', false)
  wait_for('silence', function() return #marks() == 0 end)
  vim.api.nvim_feedkeys('\\u', 'x', false)
  wait_for('music after an undo', function() return #marks() > 0 end)
end

local passed, why = pcall(test)
io.stdout:write(passed and 'passed\n' or why .. '\n')
vim.cmd(passed and 'quitall!' or 'cquit!')
