// The states of a registration, and the events that lead from one to the next.
import type { RegisterPurpose } from './history.js';

/** `unknown` is for a file that begins midway or has a hole. The SS sees everything, and starts at `unregistered`. */
export type RegistrationState =
  | 'unknown'
  | 'unregistered'
  | 'registering'
  | 'challenged'
  | 'registered'
  | 'refreshing'
  | 'rechallenged'
  | 'deregistering';

/**
 * A REGISTER of the UE, by its purpose; the network's 401; its 200 OK, which has `granted` or `removed` the binding;
 * any other final response, which has `refused` the request; or a NOTIFY that has `terminated` the registration.
 */
export type RegistrationEvent = RegisterPurpose | '401' | 'granted' | 'removed' | 'refused' | 'terminated';

type Transitions = Readonly<Partial<Record<RegistrationEvent, RegistrationState>>>;

const FROM_ANY_STATE: Transitions = {
  initial: 'registering',
  deregistration: 'deregistering',
  granted: 'registered',
  removed: 'unregistered',
  terminated: 'unregistered',
};

// prettier-ignore
const TRANSITIONS: Readonly<Record<RegistrationState, Transitions>> = {
  unknown:       { answer: 'registering', refusal: 'registering', refresh: 'refreshing' },
  unregistered:  {},
  registering:   { 401: 'challenged', refused: 'unregistered' },
  challenged:    { answer: 'registering', refusal: 'registering' },
  registered:    { refresh: 'refreshing' },
  refreshing:    { 401: 'rechallenged', refused: 'registered' },
  rechallenged:  { answer: 'refreshing', refusal: 'refreshing', refresh: 'refreshing' },
  deregistering: { 401: 'rechallenged', refused: 'registered' },
};

/** An event that is not listed for a state leaves it as it is. */
export function transition(state: RegistrationState, event: RegistrationEvent): RegistrationState {
  return TRANSITIONS[state][event] ?? FROM_ANY_STATE[event] ?? state;
}

export const isChallenged = (state: RegistrationState): boolean => state === 'challenged' || state === 'rechallenged';

export const holdsBinding = (state: RegistrationState): boolean =>
  ['registered', 'refreshing', 'rechallenged', 'deregistering'].includes(state);
