-- `:NeutralPreview`. The server shows the page in a browser; this tells it of the cursor and of other files' text.
local buffers = require('neutral.buffers')

local M = {}

local START_MILLISECONDS = 5000

--- Attaching to a schema or a stylesheet would also offer our formatter and completion there, so only its text is sent.
---@param client vim.lsp.Client
---@param group integer
local function send_companions(client, group)
  ---@type table<integer, string>
  local sent = {}
  ---@param buffer integer
  local function close(buffer)
    if sent[buffer] then
      client:notify('textDocument/didClose', { textDocument = { uri = sent[buffer] } })
      sent[buffer] = nil
    end
  end
  ---@param buffer integer
  local function send(buffer)
    if not buffers.is_file(buffer) or vim.lsp.buf_is_attached(buffer, client.id) then
      return
    elseif not vim.bo[buffer].modified then
      return close(buffer)
    end
    local document = { uri = sent[buffer] or vim.uri_from_bufnr(buffer), version = vim.b[buffer].changedtick }
    if sent[buffer] then
      client:notify('textDocument/didChange', { textDocument = document, contentChanges = { { text = buffers.text(buffer) } } })
    else
      document.languageId, document.text, sent[buffer] = vim.bo[buffer].filetype, buffers.text(buffer), document.uri
      client:notify('textDocument/didOpen', { textDocument = document })
    end
  end
  local edits = { 'TextChanged', 'TextChangedI', 'TextChangedP', 'BufModifiedSet', 'BufWritePost' }
  vim.api.nvim_create_autocmd(edits, { group = group, callback = function(event) send(event.buf) end })
  -- With another type the buffer may be attached, which opens it again.
  local ends = { 'BufUnload', 'BufFilePre', 'FileType' }
  vim.api.nvim_create_autocmd(ends, { group = group, callback = function(event) close(event.buf) end })
  vim.iter(vim.api.nvim_list_bufs()):filter(vim.api.nvim_buf_is_loaded):each(send)
end

---@type table<integer, true>
local followed = {}

---@param client vim.lsp.Client
local function follow(client)
  if followed[client.id] then
    return
  end
  followed[client.id] = true
  local group = vim.api.nvim_create_augroup('neutral.preview.' .. client.id, {})
  send_companions(client, group)
  vim.api.nvim_create_autocmd({ 'CursorMoved', 'CursorMovedI', 'BufEnter' }, {
    group = group,
    callback = function(event)
      if client:is_stopped() then
        vim.api.nvim_del_augroup_by_id(group)
      elseif vim.lsp.buf_is_attached(event.buf, client.id) then
        client:notify('neutral/preview/cursor', vim.lsp.util.make_position_params(0, client.offset_encoding))
      end
    end,
  })
end

---@param permissions string[] any of `network` and `scripts`
function M.open(permissions)
  local buffer = vim.api.nvim_get_current_buf()
  require('neutral.detection').settle(buffer)
  local is_template = vim.list_contains(require('neutral.filetypes'), vim.bo[buffer].filetype)
  local problem = not is_template and 'Run :NeutralPreview in a template.' or require('neutral.server').problem()
  ---@return vim.lsp.Client?
  local function find_client() return vim.lsp.get_clients({ name = 'neutral', bufnr = buffer })[1] end
  -- `nvim page.ntpl +NeutralPreview` gets here before the server has answered.
  local client = not problem and vim.wait(START_MILLISECONDS, function() return find_client() ~= nil end, 10) and find_client()
  if not client then
    return vim.notify(problem or 'The Neutral language server is not attached. See :help neutral-server.', vim.log.levels.ERROR)
  end
  local argument = {
    textDocument = { uri = vim.uri_from_bufnr(buffer) },
    allowNetwork = vim.list_contains(permissions, 'network'),
    allowScripts = vim.list_contains(permissions, 'scripts'),
  }
  client:request('workspace/executeCommand', { command = 'neutral.servePreview', arguments = { argument } }, function(failure, result)
    if failure then
      return vim.notify(failure.message, vim.log.levels.ERROR)
    end
    follow(client)
    local _, no_browser = vim.ui.open(result.url)
    vim.notify((no_browser and 'Open the preview at ' or 'The preview is at ') .. result.url)
  end, buffer)
end

return M
