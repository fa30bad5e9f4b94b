// The subscription to the reg event package.
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import type { Traffic } from '../../sip/traffic.js';
import { stateAbsence } from '../absence.js';
import { endsSubscription, isRegSubscribe } from '../requests.js';
import type { Simulator } from '../simulator.js';
import type { Trial } from './trial.js';

export function startsSubscription({ notifier }: Simulator, { message }: Traffic): boolean {
  return isRegSubscribe(message) && !endsSubscription(message) && !notifier.knows(message);
}

/** `optional` is for a SUBSCRIBE that the UE only should send: without it the test shows nothing. */
export async function awaitSubscribe(trial: Trial, need: 'required' | 'optional' = 'required'): Promise<void> {
  const { ss } = trial;
  const since = ss.now();
  const subscribe = await ss.inbox.take((request) => startsSubscription(ss, request), since + ss.patience);
  const [check, expected] = [PROCEDURE_CHECKS.subscribeArrives, 'a SUBSCRIBE for the reg event package'];
  if (subscribe) {
    trial.arrived(check, expected, trial.admit(subscribe));
    return;
  }
  if (need === 'required') throw trial.missed(check, expected, { since });
  throw new Error(
    `The UE need not subscribe again, but the test depends on it. ${stateAbsence(ss, 'SUBSCRIBE', since)}`,
  );
}

export async function acceptSubscribe(trial: Trial): Promise<void> {
  await trial.answer('SUBSCRIBE', async (subscribe) => (await trial.ss.notifier.accept(subscribe, true)).response);
}

export async function deferSubscribe(trial: Trial, seconds: number): Promise<void> {
  await trial.answer('SUBSCRIBE', (subscribe) =>
    trial.ss.registrar.respond(subscribe, { status: 503, headers: [['Retry-After', String(seconds)]] }),
  );
}
