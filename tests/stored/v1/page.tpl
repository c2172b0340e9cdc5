{:* neutral-lint: ignore-file deprecated-bif *:}
{:count; c >> 1 :}{:code; lost >> kept :}
{:* neutral-lint: ignore unknown-bif, invalid-modifier -- a reason *:}
{:nope;:}{:!code; :}
{:debug; data :} {:* neutral-lint: ignore leftover-debug *:}
{:include; {:;v:} :}
{:;user->bio:}
