"""Makes each kind of package from programs that are built already. It needs only Python's standard library."""
