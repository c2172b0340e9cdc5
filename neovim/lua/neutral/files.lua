-- 'includeexpr', so that `gf` follows a name as the template's engine does.
local M = {}

local PATIENCE_MILLISECONDS = 3000

---@param client vim.lsp.Client
---@param method string
---@param params table
---@return table[]
local function ask(client, method, params)
  local reply = client:request_sync(method, params, PATIENCE_MILLISECONDS, 0)
  local result = reply and reply.result or {}
  return vim.islist(result) and result or { result }
end

---@param client vim.lsp.Client
---@return string? uri
local function target_at_cursor(client)
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  local at = params.position
  -- Like `gf` itself, it takes the next name on the line too.
  for _, link in ipairs(ask(client, 'textDocument/documentLink', { textDocument = params.textDocument })) do
    if link.range['end'].line == at.line and link.range['end'].character >= at.character then
      return link.target
    end
  end
  -- A computed name has no link, but leads to the files that it can be.
  local definition = ask(client, 'textDocument/definition', params)[1]
  return definition and definition.uri ~= params.textDocument.uri and definition.uri or nil
end

---@return string path
function M.resolve()
  local client = vim.lsp.get_clients({ name = 'neutral', bufnr = 0 })[1]
  local uri = client and target_at_cursor(client)
  if uri then
    return vim.uri_to_fname(uri)
  elseif vim.startswith(vim.v.fname, '#/') then
    return vim.fn.expand('%:p:h') .. vim.v.fname:sub(2)
  end
  return vim.v.fname
end

return M
