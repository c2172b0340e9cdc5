(bif) @indent.begin

":}" @indent.branch @indent.end

(comment) @indent.auto
