import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const GRACE_SECONDS = 2;
const POLL_MS = 20;
/** How long to wait for the last output, as a job that the command left behind may keep the pipe open. */
const DRAIN_MS = 100;
const OUTPUT_BYTES = 16_384;

/**
 * Leaves a watchdog in the group, reports its pid on descriptor 3 and becomes the command. The watchdog ends the group
 * when that descriptor closes, which the kernel sees to however we die. While it lives, the group's id cannot be reused.
 */
const LAUNCHER = `
trap '' TERM
{ read -r _ <&3; kill -s TERM 0; sleep ${GRACE_SECONDS}; kill -s KILL 0; } >/dev/null 2>&1 &
trap - TERM
echo $! >&3
exec /bin/sh -c "$1" 2>&1 3>&-`;

/** Zombies do not count: in a container, nothing may ever reap them. */
function livingMembers(group: number): number[] {
  const pids = existsSync('/proc') ? readdirSync('/proc').filter((name) => /^\d+$/.test(name)) : [];
  return pids.map(Number).filter((pid) => {
    try {
      const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
      const [state, , pgrp] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
      return Number(pgrp) === group && state !== 'Z';
    } catch {
      return false;
    }
  });
}

/** Node's own message would quote the command. */
function cannotRun(error: unknown): string {
  return `could not be run (${(error as NodeJS.ErrnoException).code ?? 'unknown error'})`;
}

/** A shell command and all that it starts, none of which outlives this process. */
export class ProcessGroup {
  /** When the command itself is over: undefined for status 0, else a phrase such as "exited with status 3". */
  readonly failure: Promise<string | undefined>;
  /** The last bytes of stdout and stderr. */
  output = Buffer.alloc(0);
  #child: ChildProcess | undefined;
  #watchdog: Promise<number | undefined> = Promise.resolve(undefined);
  #ended: Promise<void> | undefined;

  constructor(command: string, environment: Readonly<Record<string, string>>) {
    this.failure = this.#run(command, environment).catch(cannotRun);
  }

  /** SIGTERM, then SIGKILL for what is left after the grace period. Resolves when the group is gone. */
  end(): Promise<void> {
    return (this.#ended ??= this.#end());
  }

  async #run(command: string, environment: Readonly<Record<string, string>>): Promise<string | undefined> {
    const child = spawn('/bin/sh', ['-c', LAUNCHER, 'sh', command], {
      detached: true,
      env: { ...process.env, ...environment },
      stdio: ['ignore', 'pipe', 'ignore', 'pipe'],
    });
    this.#child = child;
    const exited = new Promise<string | undefined>((resolve, reject) => {
      child.on('error', reject).on('exit', (status, signal) => {
        if (status === 0) resolve(undefined);
        else resolve(status === null ? `was ended by ${signal ?? 'a signal'}` : `exited with status ${status}`);
      });
    });
    if (child.pid === undefined) return exited;

    this.#watchdog = new Promise((resolve) => {
      const none = (): void => resolve(undefined);
      child.stdio[3]
        ?.on('data', (pid: Buffer) => resolve(Number(pid.toString())))
        .on('close', none)
        .on('error', none);
    });
    const drained = new Promise((resolve) => {
      child.stdout?.on('close', resolve).on('data', (chunk: Buffer) => {
        this.output = Buffer.concat([this.output, chunk]).subarray(-OUTPUT_BYTES);
      });
    });
    const failure = await exited;
    if (failure) await Promise.race([drained, sleep(DRAIN_MS)]);
    return failure;
  }

  async #end(): Promise<void> {
    const child = this.#child;
    const group = child?.pid;
    if (!child || group === undefined) return;
    const watchdog = await this.#watchdog;
    const signalAndWait = async (signal: NodeJS.Signals, spared?: number): Promise<void> => {
      try {
        process.kill(-group, signal);
      } catch {
        return; // Nothing is left that we may signal.
      }
      const running = (): boolean =>
        (child.exitCode ?? child.signalCode) === null || livingMembers(group).some((pid) => pid !== spared);
      const deadline = performance.now() + GRACE_SECONDS * 1000;
      while (running() && performance.now() < deadline) await sleep(POLL_MS);
    };
    await signalAndWait('SIGTERM', watchdog);
    await signalAndWait('SIGKILL');
    for (const stream of child.stdio) stream?.destroy();
    child.unref();
  }
}
