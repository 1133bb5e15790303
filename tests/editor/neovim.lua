-- Edits a grammar in Neovim, whose own client talks to `qg lsp` and applies its edits.
-- The folder holds main.qg, which includes parts/atoms.qg; see server.rs.

local client

local function wait_for(what, is_done)
  assert(vim.wait(120000, is_done, 10), 'waited in vain for ' .. what)
end

local function same(found, expected)
  assert(vim.deep_equal(found, expected), vim.inspect(found) .. ' is not ' .. vim.inspect(expected))
end

local function open(path)
  vim.cmd('edit ' .. path)
  vim.lsp.buf_attach_client(0, client)
  return vim.api.nvim_get_current_buf()
end

local function lines(buffer)
  return vim.api.nvim_buf_get_lines(buffer, 0, -1, true)
end

-- Asks about the first place in the current buffer that holds `text`.
local function ask(method, text, extra)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\V' .. text, 'c') > 0, text)
  local place = vim.lsp.util.make_position_params(0, 'utf-16')
  local parameters = vim.tbl_extend('force', place, extra or {})
  local answer = vim.lsp.buf_request_sync(0, 'textDocument/' .. method, parameters, 120000)[client]
  return answer.result, answer.error or answer.err
end

local function field(name, list)
  return vim.tbl_map(function(item) return item[name] end, list)
end

local function wait_for_diagnostic(buffer, part)
  wait_for(part or 'no diagnostics', function()
    local all = vim.diagnostic.get(buffer)
    return #all == (part and 1 or 0) and (not part or all[1].message:find(part, 1, true) ~= nil)
  end)
  return vim.diagnostic.get(buffer)[1]
end

local function session()
  local is_ready = false
  client = (vim.lsp.start_client or vim.lsp.start)({
    cmd = { vim.env.QG, 'lsp' },
    root_dir = vim.fn.getcwd(),
    flags = { debounce_text_changes = 0 },
    on_init = function() is_ready = true end,
  })
  wait_for('the server', function() return is_ready end)

  -- A fragment is read as part of the grammar that includes it, which has a conflict.
  local atoms = open('parts/atoms.qg')
  assert(ask('definition', 'sum')[1].uri:find('/main.qg$'))
  local main = open('main.qg')
  local conflict = wait_for_diagnostic(main, 'conflict')
  same(vim.diagnostic.get(atoms), {})

  local at = { line = conflict.lnum, character = 0 }
  local fixes = ask('codeAction', 'sum', { range = { start = at, ['end'] = at }, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(fixes[1].edit, 'utf-16')
  wait_for_diagnostic(main, nil)
  assert(vim.tbl_contains(lines(main), '%reduce add on "𝄞"'), vim.inspect(lines(main)))

  local hover = ask('hover', 'sum').contents.value
  for _, fact in ipairs({ 'Value: `Atom`', 'FIRST: `N "("`', 'sentence: `N`', 'sumF = ', 'Sums of atoms.' }) do
    assert(hover:find(fact, 1, true), hover)
  end

  -- The names after the clef stand one UTF-16 unit further than their characters say.
  same(#ask('references', 'sum', { context = { includeDeclaration = false } }), 4)
  vim.lsp.util.apply_workspace_edit(ask('rename', 'sum', { newName = 'größe' }), 'utf-16')
  same(lines(main)[4], 'größe->a:größe "𝄞" b:größe @add|atom')
  same(lines(atoms)[2], 'atom -> n:N @number | "(" größe ")"')
  assert(select(2, ask('rename', 'größe', { newName = 'atom' })).message:find('taken'))

  vim.lsp.util.apply_text_edits(ask('formatting', 'atom', { options = { tabSize = 4, insertSpaces = true } }), main, 'utf-16')
  same(lines(main)[5], 'größe -> a:größe "𝄞" b:größe @add | atom')

  -- An edit that is not saved counts, and a half-typed file still has its names.
  vim.api.nvim_buf_set_lines(atoms, 2, 2, true, { 'extra -> "𝄞" nothing' })
  same(wait_for_diagnostic(atoms, '`nothing` is not defined').col, #'extra -> "𝄞" ')
  vim.api.nvim_buf_set_lines(main, -1, -1, true, { 'half -> (ext' })
  wait_for_diagnostic(main, 'expected `)`')
  assert(vim.tbl_contains(field('label', ask('completion', 'xt')), 'extra'))
  same(field('name', ask('documentSymbol', 'half')), { 'größe', 'half' })
  assert(ask('hover', 'atom\\>\\$').contents.value:find('FIRST'))
end

local is_ok, failure = xpcall(session, debug.traceback)
io.stdout:write(is_ok and 'passed' or failure)
vim.cmd('qall!')
