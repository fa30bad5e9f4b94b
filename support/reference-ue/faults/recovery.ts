// Faults in how the UE recovers from an error response, or from a challenge that it cannot use.
import type { Traffic } from '../../sip/traffic.js';
import type { Behaviour } from '../behaviour.js';
import type { Recovery } from '../recovery.js';
import type { Selector } from './edits.js';
import { edit, inClear, on, swap, waiting, withhold } from './edits.js';
import type { Fault } from './fault.js';
import { fails, fault, warns } from './fault.js';

const RESTART = 'arrival.restart';
const THIRD = 'v6.silence.third-challenge';
const aka = (number: number): string => `UE-RG-B-${number}-AKA`;
const dip = (number: number): string => `UE-RG-B-${number}-DIP`;
const ERRORS = [408, 500, 504];

/** A status of 0 stands for no response. */
const after = (statuses: readonly number[], instead: Recovery): Behaviour => ({
  recovery: (recovery, response) => (statuses.includes(response?.status ?? 0) ? instead : recovery),
});

const withoutAgreement = (instead: Recovery): Behaviour => ({
  recovery: (recovery, response) => (response?.status === 401 && recovery === 'restart' ? instead : recovery),
});

const answersDeregistration: Selector = ({ occasion, draft }) =>
  occasion === 'answer' && draft.headers.some(([name, value]) => name === 'Contact' && value.endsWith('expires=0'));

const modestAfter423 = (): Behaviour => {
  let refused = false;
  return {
    observed: ({ message }) => (refused ||= message.status === 423),
    ...edit(() => refused, swap('Contact', /expires=\d+/, 'expires=3600')),
  };
};

/** Sends a SUBSCRIBE the way that its last REGISTER went. */
const subscribingAfter403 = (): Behaviour => {
  let last: Traffic | undefined;
  return {
    observed: (traffic, retransmission, { send }) => {
      if (traffic.message.method === 'REGISTER') last = traffic;
      if (!last || retransmission || traffic.message.status !== 403) return;
      const text = last.message.bytes.toString().replaceAll('REGISTER', 'SUBSCRIBE').replace('z9hG4bK', 'z9hG4bK-reg');
      send(Buffer.from(text.replace(/^Authorization: .*/m, 'Event: reg')), last.path);
    },
  };
};

// prettier-ignore
export const RECOVERY_FAULTS: readonly Fault[] = [
  fault('keeps-call-id-without-security-server', 'Begins again after a 401 without a usable Security-Server, but under the same Call-ID.',
    withoutAgreement('repeat'), fails('OWN-21', 'restart.call-id'), fails(aka(16), 'restart.call-id')),
  fault('gives-up-without-security-server', 'Sends nothing more after a 401 without a usable Security-Server.',
    withoutAgreement('stop'), fails('OWN-21', RESTART), fails(aka(16), RESTART)),
  fault('refuses-in-clear-when-registered', 'Refuses a challenge in the clear, though it has security associations.',
    edit(on('refusal'), inClear), fails('OWN-22', 'sa.existing'), fails(aka(18), 'sa.existing')),
  fault('refreshes-after-error', 'Repeats its refresh after 408, 500 or 504, where it has to register afresh.',
    after(ERRORS, 'repeat'), fails(['OWN-23', 'IMS security'], RESTART),
    fails(['OWN-23', 'SIP Digest'], 'arrival.subscribe'), fails(['OWN-23', 'GIBA'], 'arrival.subscribe'),
    ...[12, 13, 14].flatMap((number) => [fails(aka(number), RESTART), fails(dip(number), 'arrival.subscribe', 'v6.register.access-network')])),
  fault('gives-up-after-error', 'Does not register again after 408, 500 or 504 to its refresh.',
    after(ERRORS, 'stop'), fails(['OWN-23', '500'], RESTART), fails(dip(13), RESTART)),
  fault('responds-to-third-challenge', 'Responds to three invalid challenges in a row.',
    { mostInvalidChallenges: 3 }, fails('OWN-24', 'silence.third-challenge'), fails(aka(19), THIRD), fails(dip(19), THIRD)),
  fault('restarts-after-third-challenge', 'Begins a new registration as soon as it has had a third invalid challenge.',
    after([401], 'restart'), warns('OWN-24', 'silence.new-attempt'), fails(aka(19), THIRD), fails(dip(19), THIRD)),
  fault('subscribes-after-403', 'Takes itself for registered after a 403, and subscribes.',
    subscribingAfter403, fails('OWN-25', 'silence.forbidden'), fails(dip(18), 'v6.silence.forbidden')),
  fault('restarts-after-403', 'Begins a new registration in the clear as soon as it has had a 403.',
    after([403], 'restart'), fails(dip(18), 'v6.silence.forbidden'), fails(aka(18), 'sa.existing')),
  fault('stays-on-dead-sas', 'Registers over its old security associations again, though its last REGISTER over them had no response.',
    after([0], 'restart-protected'), fails(aka(18), 'sa.none')),
  fault('auts-with-a-password', 'Computes the response that goes with auts from a password that is not empty.',
    { digest: (input) => (input.password.length > 0 ? input : { ...input, password: Buffer.from('auts') }) },
    fails(aka(19), 'v6.register.authorization.auts.response')),
  fault('refuses-mac-with-auts', 'Adds auts to the refusal of a wrong MAC that it sends over its security associations.',
    edit(({ occasion, established }) => occasion === 'refusal' && !!established, swap('Authorization', /$/, ', auts="AAAAAAAAAAAAAAAAAAA="')),
    fails(aka(18), 'v6.register.authorization.auts')),
  fault('asks-for-less-after-423', 'Asks for 3600 seconds after a 423, whatever its Min-Expires.',
    modestAfter423, fails('OWN-28', 'A.1.1.expiry.minimum'),
    ...[7, 11].flatMap((number) => [aka(number), dip(number)]).map((id) => fails(id, 'v6.register.expiry.minimum'))),
  fault('ignores-challenge-to-deregistration', 'Does not answer a 401 to its de-registration.',
    edit(answersDeregistration, withhold), fails('OWN-26', 'arrival.answer'), fails(aka(21), 'arrival.answer')),
  fault('registers-in-answer-to-deregistration', 'Answers a 401 to its de-registration with a REGISTER that asks for 600000 seconds.',
    edit(answersDeregistration, swap('Contact', 'expires=0', 'expires=600000')), fails('OWN-26', 'A.1.1.expiry.zero')),
  fault('waits-30-s-after-503', 'Tries again 30 seconds after a 503, whatever its Retry-After.',
    waiting(['retry-after'], () => 30_000), fails('OWN-27', 'silence.register-retry-after')),
];
