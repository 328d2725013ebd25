add_builtin(fixed)
add_builtin(free)
add_builtin(prescribed)
add_builtin(spring)
