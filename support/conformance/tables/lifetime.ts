// Checks on how long the UE keeps its subscription and its security associations.
import type { CheckInfo } from '../check.js';
import { t } from './ipv6-ready/common.js';

const RESUBSCRIPTION = ['SUB-13', ...t(134)];

// prettier-ignore
export const LIFETIME_CHECKS = {
  refreshPremature: { id: 'timing.refresh.premature', description: 'The refresh does not come so early that it may have another cause than the time granted.', requirements: ['REREG-1', 'REREG-15'], should: true },
  resubscribeArrives: { id: 'arrival.resubscribe', description: 'The UE refreshes its subscription before it expires.', requirements: t(133), citesIfBroken: RESUBSCRIPTION, citesIfHeld: ['SUB-7'] },
  resubscribeNotLate: { id: 'timing.resubscribe.not-late', description: 'The refresh of the subscription comes no later than its window allows.', requirements: RESUBSCRIPTION },
  resubscribeNotEarly: { id: 'timing.resubscribe.not-early', description: 'The refresh of the subscription comes no earlier than its window allows.', requirements: RESUBSCRIPTION },
  resubscribePremature: { id: 'timing.resubscribe.premature', description: 'The refresh of the subscription does not come so early that it may have another cause than the time granted.', requirements: RESUBSCRIPTION, should: true },
  sasGoneAfterUser: { id: 'sa.deleted.deregistered', description: 'After it has de-registered, the UE no longer answers over the security associations.', requirements: ['UDEREG-7', ...t(311)], citesIfHeld: t(310) },
  sasGoneAfterNetwork: { id: 'sa.deleted.terminated', description: 'After the network has ended the registration, the UE answers no further NOTIFY over the security associations.', requirements: ['DEREG-4', ...t(344, 345, 346)], citesIfHeld: t(343) },
  oldSasGone: { id: 'sa.deleted.old', description: 'After a re-authentication, the UE no longer answers over the old security associations.', requirements: ['AUTH-17'] },
  subscriptionCancelled: { id: 'subscription.cancelled', description: 'After it has de-registered, the UE accepts no NOTIFY.', requirements: ['UDEREG-7', ...t(310, 312)] },
  subscriptionReleased: { id: 'subscription.released', description: 'After the network has rejected the registration, the UE accepts no further NOTIFY.', requirements: t(343) },
} as const satisfies Record<string, CheckInfo>;
