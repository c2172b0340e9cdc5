<?php
// Calls one function of an `obj` script. It lies on disk only for that call.

// A web server cannot set this name, so a visitor who finds the file can run nothing with it.
if (!isset($_SERVER['NEUTRAL_OBJ_SCRIPT'])) {
    exit;
}

$__neutral = ['request' => json_decode(file_get_contents('php://input'), true), 'reply' => null];
foreach ($__neutral['request']['globals'] as $__neutral['name'] => $__neutral['value']) {
    $GLOBALS[$__neutral['name']] = $__neutral['value'];
}
// This also runs after `exit` or a fatal error. What the script printed stands before the reply's line.
register_shutdown_function(function () use (&$__neutral): void {
    $reply = $__neutral['reply'] ?? ['error' => error_get_last()['message'] ?? 'it ended without returning'];
    $json = json_encode($reply) ?: json_encode(['error' => json_last_error_msg()]);
    echo "\n", $_SERVER['NEUTRAL_OBJ_MARK'], $json, "\n";
});
if (function_exists('set_time_limit')) {
    set_time_limit($__neutral['request']['seconds'] + 1);
}
try {
    chdir(dirname($_SERVER['NEUTRAL_OBJ_SCRIPT']));
    require $_SERVER['NEUTRAL_OBJ_SCRIPT'];
    $__neutral['reply'] = ['result' => $__neutral['request']['callback']($__neutral['request']['params'] ?? [])];
} catch (Throwable $failure) {
    $line = $failure->getFile() === $_SERVER['NEUTRAL_OBJ_SCRIPT'] ? " (line {$failure->getLine()})" : '';
    $__neutral['reply'] = ['error' => get_class($failure) . ": {$failure->getMessage()}$line"];
}
