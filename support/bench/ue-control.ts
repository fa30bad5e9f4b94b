import { printable } from '../text.js';
import type { UeControlCommands } from './bench.js';
import { ProcessGroup } from './process-group.js';
import type { SecretMask } from './secrets.js';

export interface UeControlOptions {
  readonly commands: UeControlCommands;
  /** Added to the environment of each command. */
  readonly environment: Readonly<Record<string, string>>;
  /** Shows a request to the operator; nothing waits for an answer. */
  readonly prompt: (text: string) => void;
  readonly mask: SecretMask;
  /** Real seconds that the commands other than start may take; 30 by default. */
  readonly timeLimit?: number;
}

const SHOWN_BYTES = 500;

const REQUESTS: Record<keyof UeControlCommands, string> = {
  start: 'Switch the UE on.',
  stop: 'Switch the UE off.',
  deregister: 'Make the UE de-register.',
  // A number that is reserved for fiction, in case the UE is attached to a real network by mistake.
  call: 'Make an ordinary call from the UE. If it can dial only numbers, dial +1 202 555 0123.',
  hangUp: 'Hang up on the UE.',
  capabilityOff: 'In the settings of the UE, switch off the capability that ue.switchable names.',
  capabilityOn: 'In the settings of the UE, switch that capability on again.',
};

/** What the operator is asked, if no command does it. A UE that is a start command alone goes off with that command. */
export function requestFor(key: keyof UeControlCommands, commands: UeControlCommands): string | undefined {
  const command = key === 'stop' ? (commands.stop ?? commands.start) : commands[key];
  return command === undefined ? REQUESTS[key] : undefined;
}

/** Switches the UE on and off, and acts as its user. A command's text may hold a password, so no message shows it. */
export class UeControl {
  readonly #options: UeControlOptions;
  /** The groups that `stop` has yet to end. Once it has taken one, that command's failure is no news. */
  readonly #groups = new Set<ProcessGroup>();
  readonly #launched = new Map<keyof UeControlCommands, ProcessGroup>();
  #stopping: Promise<string[]> | undefined;

  constructor(options: UeControlOptions) {
    this.#options = options;
  }

  /** `failed` resolves only if the command cannot run, or fails before `stop` is called. */
  start(): { failed: Promise<string> } {
    const group = this.#launch('start');
    const failed = new Promise<string>((resolve) => {
      void group?.failure.then((failure) => {
        if (failure && this.#groups.has(group)) resolve(this.#describe('start', failure, group));
      });
    });
    return { failed };
  }

  deregister(): Promise<void> {
    return this.#act('deregister');
  }

  call(callee: string): Promise<void> {
    return this.#act('call', callee);
  }

  hangUp(): Promise<void> {
    return this.#act('hangUp');
  }

  switchCapability(on: boolean): Promise<void> {
    return this.#act(on ? 'capabilityOn' : 'capabilityOff');
  }

  /** A sentence with what the command has printed, as one may report an error and still exit with status 0. */
  outputOf(key: keyof UeControlCommands): string | undefined {
    const group = this.#launched.get(key);
    const shown = group && this.#tail(group);
    return shown ? `The output of ue.control.${key} ends: ${shown}` : undefined;
  }

  /** Never rejects: what went wrong comes back as notes. Calls that overlap share one run. */
  stop(): Promise<string[]> {
    return (this.#stopping ??= this.#stop().finally(() => (this.#stopping = undefined)));
  }

  async #stop(): Promise<string[]> {
    const { commands, environment, prompt } = this.#options;
    const groups = [...this.#groups];
    this.#groups.clear();
    const notes: string[] = [];
    if (commands.stop !== undefined) {
      const group = new ProcessGroup(commands.stop, environment);
      groups.push(group);
      const failure = await this.#failureInTime(group);
      if (failure) notes.push(this.#describe('stop', failure, group));
    } else if (requestFor('stop', commands)) {
      prompt(REQUESTS.stop);
    }
    await Promise.all(groups.map((group) => group.end()));
    return notes;
  }

  async #act(key: keyof UeControlCommands, callee?: string): Promise<void> {
    const group = this.#launch(key, callee);
    if (!group) return;
    const failure = await this.#failureInTime(group);
    if (failure && this.#groups.has(group)) throw new Error(this.#describe(key, failure, group));
  }

  #launch(key: keyof UeControlCommands, callee?: string): ProcessGroup | undefined {
    const command = this.#options.commands[key];
    if (command === undefined) {
      this.#options.prompt(callee === undefined ? REQUESTS[key] : `${REQUESTS[key]} Otherwise call ${callee}`);
      return undefined;
    }
    const group = new ProcessGroup(command, { ...this.#options.environment, ...(callee && { IMS_CALLEE: callee }) });
    this.#groups.add(group);
    this.#launched.set(key, group);
    return group;
  }

  #failureInTime(group: ProcessGroup): Promise<string | undefined> {
    const { timeLimit = 30 } = this.#options;
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, timeLimit * 1000, `did not finish within ${timeLimit} s`);
      void group.failure.then((failure) => {
        clearTimeout(timer);
        resolve(failure);
      });
    });
  }

  #describe(key: keyof UeControlCommands, failure: string, group: ProcessGroup): string {
    const shown = this.#tail(group);
    return `The command ue.control.${key} ${failure}.${shown && ` Its output ends: ${shown}`}`;
  }

  #tail({ output }: ProcessGroup): string {
    // Masked before it is cut, or the cut could leave half of a secret.
    const tail = this.#options.mask.bytes(output).subarray(-SHOWN_BYTES).toString();
    return printable(
      tail
        .trim()
        .split(/[\r\n]+/)
        .join(' | '),
    );
  }
}
