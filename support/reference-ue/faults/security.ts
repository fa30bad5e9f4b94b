// Faults in the security agreement, and in the use of the security associations.
import { SA_PARAMETER_NAMES } from '../../sip/security-header.js';
import { protectedPath } from '../../sip/traffic.js';
import type { Behaviour } from '../behaviour.js';
import { flipped } from './authentication.js';
import type { Edit } from './edits.js';
import {
  add,
  change,
  drop,
  edit,
  inClear,
  laterNotifyResponses,
  on,
  once,
  overUdp,
  overEstablished,
  reauthentications,
  refreshes,
  registers,
  requests,
  subscribes,
  swap,
  waiting,
} from './edits.js';
import type { Fault } from './fault.js';
import {
  AKA_REJECTED,
  fails,
  fault,
  GIBA_REFRESH,
  inconclusive,
  INITIAL,
  NO_MORE_ANSWERS,
  V6,
  warns,
} from './fault.js';

const CLIENT = 'Security-Client';
const MECHANISM = 'ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1111;spi-s=2222;port-c=5062;port-s=5064';

const keeping = (name: 'spi-c' | 'spi-s' | 'port-c'): Behaviour => ({
  offer: (fresh, last) => ({ ...fresh, [SA_PARAMETER_NAMES[name]]: (last ?? fresh)[SA_PARAMETER_NAMES[name]] }),
});

const withoutSha1 = (offer: string): string =>
  offer
    .split(', ')
    .filter((mechanism) => !mechanism.includes('sha-1'))
    .join(', ');

/** From the UE's server port to the network's client port, which is the way back on a connection of the network. */
const overOtherPair: Edit = (outgoing) => {
  const { path } = outgoing;
  if (!path.saSet || path.transport !== 'UDP') return outgoing;
  const { local, remote } = path.saSet;
  return {
    ...outgoing,
    path: { ...path, local: { ...path.local, port: local.portS }, remote: { ...path.remote, port: remote.portC } },
  };
};

const asDatagram: Edit = (outgoing) => {
  const { saSet } = outgoing.path;
  return saSet ? { ...outgoing, path: protectedPath(saSet, 'UDP') } : outgoing;
};

/** Starts again over the SAs of the registration that has ended. */
const overEndedSas = (): Behaviour => {
  let ended: Parameters<typeof overEstablished>[0]['established'];
  return {
    outgoing: (outgoing) => {
      ended = outgoing.established ?? ended;
      return outgoing.occasion === 'initial' ? overEstablished({ ...outgoing, established: ended }) : outgoing;
    },
  };
};

// prettier-ignore
export const SECURITY_FAULTS: readonly Fault[] = [
  fault('answer-on-old-sas', 'Answers the challenge of a re-authentication over the old security associations.',
    edit(reauthentications, overEstablished), fails('11.2', 'sa.new'), fails(V6, 'sa.new')),
  fault('answer-in-clear', 'Answers a challenge in the clear.',
    edit(on('answer'), inClear), fails(INITIAL, 'sa.new'),
    fails('UE-RG-B-23-AKA', 'sa.new'), fails('UE-RG-B-24-AKA', 'sa.new')),
  fault('notify-answer-in-clear', 'Answers every NOTIFY but the first in the clear.',
    edit(laterNotifyResponses, inClear), fails('11.2', 'sa.existing'), fails(AKA_REJECTED, 'sa.existing'), fails(V6, 'sa.existing', 'sa.either', 'v6.200.destination')),
  fault('notify-answer-from-port-s', 'Answers every NOTIFY over UDP but the first from its server port, to the port that it came from.',
    overUdp(edit(laterNotifyResponses, overOtherPair)), fails(['11.2', 'without'], 'sa.existing'), fails(V6, 'sa.existing', 'sa.either')),
  fault('refresh-from-port-s', 'Refreshes over UDP from its server port, to the client port of the network.',
    overUdp(edit(refreshes, overOtherPair)), fails('8.2', 'sa.existing')),
  fault('notify-answer-as-datagram', 'Answers every NOTIFY but the first with a datagram, though it came over TCP.',
    { ...edit(laterNotifyResponses, asDatagram), settings: (settings) => ({ ...settings, transport: 'TCP' }) },
    fails('11.2', 'sip.response-transport'), fails(AKA_REJECTED, 'sip.response-transport'), fails(V6, 'sip.response-transport')),
  fault('refresh-in-clear', 'Refreshes in the clear.',
    edit(refreshes, inClear), fails('8.2', 'sa.existing')),
  fault('subscribe-in-clear', 'Subscribes in the clear.',
    edit(subscribes, inClear), fails(INITIAL, 'sa.existing'), fails('UE-RG-B-1-AKA', 'sa.existing', 'v6.route.destination')),
  fault('starts-on-old-sas', 'Starts a new registration over the security associations of the one that has ended.',
    overEndedSas, fails('OWN-1', 'sa.none'),
    fails('UE-RG-B-6-AKA', 'sa.none')),
  fault('wrong-ik', 'Keys the security associations of a re-authentication with a wrong IK. Shows only with ESP.',
    { saSet: (saSet) => (saSet.number > 1 ? { ...saSet, ik: flipped(saSet.ik) } : saSet) }, fails('11.2', 'arrival.answer')),
  fault('keeps-sas', 'Keeps its security associations after the network has ended the registration.',
    waiting(['sa-deletion'], () => Infinity), fails(NO_MORE_ANSWERS, 'sa.deleted'),
    fails('UE-RG-B-4-AKA', 'sa.deleted.deregistered'), fails('UE-RG-B-5-AKA', 'sa.deleted.terminated'),
    fails(['OWN-19', 'no longer'], 'sa.deleted.deregistered'), fails('OWN-20', 'sa.deleted.old')),
  fault('no-require', 'Does not list sec-agree in Require.',
    edit(requests, drop('Require')), fails(INITIAL, 'A.1.1.require', 'A.1.4.require'), fails(V6, 'v6.require')),
  fault('no-proxy-require', 'Does not list sec-agree in Proxy-Require.',
    edit(requests, drop('Proxy-Require')), fails(INITIAL, 'A.1.1.proxy-require', 'A.1.4.proxy-require'), fails(V6, 'v6.proxy-require')),
  fault('no-offer-in-refresh', 'Refreshes without Security-Client.',
    edit(refreshes, drop(CLIENT)), fails('8.2', 'A.1.1.security-client.offer'), fails(V6, 'v6.register.security-client.offer')),
  fault('one-protected-port', 'Offers the same port as port-c and port-s.',
    { offer: (fresh, last) => (last ? fresh : { ...fresh, portC: fresh.portS }) },
    warns(INITIAL, 'A.1.1.security-client.ports'), warns(V6, 'v6.register.security-client.ports')),
  fault('reserved-spis', 'Offers SPIs below 256 in its first REGISTER.',
    { offer: (fresh, last) => (last ? fresh : { ...fresh, spiC: 254, spiS: 255 }) },
    fails(INITIAL, 'A.1.1.security-client.offer'), inconclusive(V6, 'v6.register.security-client.offer')),
  fault('no-sha-1', 'Does not offer hmac-sha-1-96.',
    edit(registers, change(CLIENT, withoutSha1)), fails(['8.1', 'MD5'], 'A.1.1.security-client.algorithms')),
  ...(['spi-c', 'spi-s', 'port-c'] as const).map((name) =>
    fault(`keeps-${name}`, `Offers the same ${name} again for new security associations.`, keeping(name),
      fails('8.2', `A.1.1.security-client.${name}`), fails('11.2', `A.1.1.security-client.${name}`),
      fails('9.1', `A.1.1.security-client.${name}`), fails(V6, `v6.register.security-client.${name}`))),
  fault('new-port-s', 'Offers a new protected server port in a refresh.',
    { offer: (fresh, last) => (last ? { ...fresh, portS: last.portC } : fresh) },
    fails('8.2', 'A.1.1.security-client.port-s'), fails(V6, 'v6.register.security-client.port-s')),
  fault('new-port-s-once', 'Offers a new protected server port in one refresh, and the one in use in the next.',
    () => edit(once(refreshes), swap(CLIENT, /port-s=\d+/g, 'port-s=5064')), fails('8.2', 'A.1.1.security-client.port-s')),
  fault('keeps-offer', 'Offers the SPIs and ports that are in use again, in a refresh and in a de-registration.',
    { offer: (fresh, last) => last ?? fresh },
    fails('8.2', 'A.1.1.security-client.spi-c'), warns(['OWN-8', 'IMS security'], 'A.1.1.security-client.deregistration')),
  fault('offer-changes', 'Answers a challenge with a shorter Security-Client than it first sent.',
    edit(on('answer'), swap(CLIENT, /, [^,]*$/, '')), fails(INITIAL, 'A.1.1.security-client.repeated'), fails(V6, 'v6.register.security-client.repeated')),
  fault('wrong-security-verify', 'Changes an SPI when it repeats Security-Server.',
    edit(requests, swap('Security-Verify', /spi-c=\d+/, 'spi-c=1')), fails(INITIAL, 'A.1.1.security-verify', 'A.1.4.security-verify'), fails(V6, 'v6.security-verify')),
  fault('verify-before-agreement', 'Sends Security-Verify in its first REGISTER.',
    edit(on('initial'), add('Security-Verify', MECHANISM)), fails(INITIAL, 'A.1.1.security-verify.absent')),
  fault('offer-without-ipsec', 'Refreshes with Security-Client under SIP Digest or GIBA.',
    edit(refreshes, add(CLIENT, MECHANISM)), fails('H.11.2', 'A.1.1.security-client.absent'), warns(GIBA_REFRESH, 'A.1.1.sec-agree.giba')),
  ...['Require', 'Proxy-Require'].flatMap((name) => [
    fault(`${name.toLowerCase()}-without-ipsec`, `Refreshes with sec-agree in ${name} under SIP Digest or GIBA.`,
      edit(refreshes, add(name, 'sec-agree')), fails('H.11.2', 'A.1.1.sec-agree.absent'), warns(GIBA_REFRESH, 'A.1.1.sec-agree.giba')),
    fault(`subscribe-${name.toLowerCase()}-without-ipsec`, `Subscribes with sec-agree in ${name} under SIP Digest.`,
      edit(subscribes, add(name, 'sec-agree')), inconclusive('H.11.2', `A.1.4.${name.toLowerCase()}.absent`)),
  ]),
  fault('sec-agree-without-ipsec', 'Subscribes with the headers of a security agreement under SIP Digest.',
    edit(subscribes, add('Require', 'sec-agree'), add('Proxy-Require', 'sec-agree'), add('Security-Verify', MECHANISM)),
    inconclusive('H.11.2', 'A.1.4.security-verify.absent')),
];
