-- The file types that the server knows. They are also its names for the languages.
---@type string[]
return { 'neutral', 'brindille', 'broke', 'ebi', 'layout' }
