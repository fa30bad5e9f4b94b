// The generic registration procedures of TS 34.229-1 Annex C: one procedure, with or without a challenge.
import type { Security } from '../../bench/bench.js';
import { FeatureError, LeftOut } from '../../errors.js';
import { SECURITY_NAMES } from '../settings.js';
import { awaitNotifyResponse, notify } from './notification.js';
import { acceptRegister, challenge } from './responses.js';
import { awaitAnswer, awaitFirstRegister } from './registration.js';
import { acceptSubscribe, awaitSubscribe } from './subscription.js';
import type { Tester } from './tester.js';

type Action = (tester: Tester) => Promise<void>;

const PROCEDURES: Record<Security, { annex: string; firstStep: number; authentication: readonly Action[] }> = {
  'ims-aka': { annex: 'C.2', firstStep: 4, authentication: [challenge, awaitAnswer] },
  giba: { annex: 'C.2a', firstStep: 4, authentication: [] },
  'sip-digest': { annex: 'C.2b', firstStep: 2, authentication: [challenge, awaitAnswer] },
};
const SUBSCRIPTION: readonly Action[] = [awaitSubscribe, acceptSubscribe, notify, awaitNotifyResponse];

export interface Extent {
  readonly annex: string;
  /** Step numbers of the annex; by default its first and last. */
  readonly from?: number;
  readonly to?: number;
  /** What the 200 OK for REGISTER grants. */
  readonly seconds?: number;
}

export async function runGenericProcedure(tester: Tester, extent: Extent): Promise<void> {
  const { security } = tester.ss.settings;
  const { annex, firstStep, authentication } = PROCEDURES[security];
  if (extent.annex !== annex)
    throw new FeatureError(`The procedure for ${SECURITY_NAMES[security]} is Annex ${annex}, not ${extent.annex}.`);
  const accept: Action = () => acceptRegister(tester, extent.seconds);
  const actions = [awaitFirstRegister, ...authentication, accept, ...SUBSCRIPTION];
  const lastStep = firstStep + actions.length - 1;
  const { from = firstStep, to = lastStep } = extent;
  if (from < firstStep || to > lastStep || from > to) {
    throw new FeatureError(`The messages of Annex ${annex} are its steps ${firstStep} to ${lastStep}.`);
  }
  for (const [index, action] of actions.slice(from - firstStep, to - firstStep + 1).entries()) {
    tester.place = { ...tester.place, step: `${annex}/${from + index}` };
    await action(tester).catch((error: unknown) => {
      // Without a subscription, the procedure ends with the registration.
      if (!(error instanceof LeftOut) || index === 0) throw error;
    });
  }
  // A refresh that crossed the last steps belongs to the initial conditions.
  if (tester.place.preamble && to === lastStep) await tester.ss.inbox.flush();
}
