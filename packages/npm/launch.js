// Starts a program from the optional package that npm chose for this system.

const { spawn } = require('node:child_process');
const { isatty } = require('node:tty');

const { name, optionalDependencies } = require('./package.json');

/** @param {string} message */
function fail(message) {
  console.error(`error: ${message}`);
  process.exit(2);
}

/** @param {string} program */
function find(program) {
  const system = `${process.platform}-${process.arch}`;
  const holder = `${name}-${system}`;
  if (!(holder in optionalDependencies)) fail(`${name} has no programs for ${system}; build them with Cargo`);
  try {
    return require.resolve(`${holder}/${program}${process.platform === 'win32' ? '.exe' : ''}`);
  } catch {
    const libc = process.platform === 'linux' ? ' It needs glibc, which Alpine lacks.' : '';
    return fail(`the package ${holder} is missing. Install ${name} again, with its optional dependencies.${libc}`);
  }
}

/** @param {string} program */
module.exports = function launch(program) {
  const file = find(program);
  const child = spawn(file, process.argv.slice(2), { stdio: 'inherit' });
  child.on('error', (error) => fail(`${file} cannot be started: ${error.message}`));

  // A terminal sends Ctrl-C to the program as well, and a second one would make `neutral serve` drop its requests.
  const hasTerminal = [0, 1, 2].some((descriptor) => isatty(descriptor));
  process.on('SIGINT', () => {
    if (!hasTerminal) child.kill('SIGINT');
  });
  process.on('SIGTERM', () => child.kill('SIGTERM'));
  process.on('SIGHUP', () => child.kill('SIGHUP'));

  child.on('exit', (status, signal) => {
    process.exitCode = status ?? 2;
    if (signal) {
      process.removeAllListeners(signal);
      process.kill(process.pid, signal);
    }
  });
};
