// Faults in the SUBSCRIBE, and in the response to a NOTIFY.
import { header } from '../../sip/message.js';
import type { Behaviour } from '../behaviour.js';
import type { Edit } from './edits.js';
import {
  change,
  drop,
  edit,
  editHeaders,
  laterNotifyResponses,
  on,
  reuse,
  set,
  startLine,
  subscribes,
  swap,
  waiting,
  withhold,
} from './edits.js';
import type { Fault } from './fault.js';
import { fails, fault, inBoth, inconclusive, INITIAL, NO_MORE_ANSWERS, V6, warns } from './fault.js';
import { clientPortInContact, foreignContact, STRANGER } from './registration.js';

const ownContact: Edit = change('Contact', (_, { draft }) => {
  const via = draft.headers.find(([name]) => name === 'Via')?.[1] ?? '';
  return `<sip:${/ ([^;]+)/.exec(via)?.[1] ?? ''}>`;
});

const firstRouteOnly = (): Behaviour => {
  let first: string | undefined;
  return edit(
    subscribes,
    change('Route', (route) => (first ??= route)),
  );
};

const registeredIdentity = (): Behaviour => {
  let to = '';
  return {
    observed: ({ message }) => {
      if (message.method === 'REGISTER') to = header(message, 'To') ?? '';
    },
    ...edit(
      subscribes,
      change('To', () => to),
      change('From', (from) => from.replace(/<.*>/, to)),
      (outgoing) => startLine(/ \S+ /, ` ${to.slice(1, -1)} `)(outgoing),
    ),
  };
};

const responding = (...edits: Edit[]): Behaviour => edit(laterNotifyResponses, ...edits);

// prettier-ignore
export const SUBSCRIPTION_FAULTS: readonly Fault[] = [
  fault('never-subscribes', 'Does not subscribe to the reg event package.',
    edit(subscribes, withhold), fails('8.1', 'arrival.subscribe'), inconclusive('11.2', 'arrival.subscribe')),
  fault('subscribes-to-stranger', 'Subscribes to an identity that is not its own.',
    edit(subscribes, startLine(/ \S+ /, ` ${STRANGER} `), set('To', `<${STRANGER}>`)),
    fails(INITIAL, 'A.1.4.request-uri', 'A.1.4.to.identity'), inconclusive(V6, 'v6.subscribe.request-uri', 'v6.subscribe.to')),
  fault('subscribes-as-stranger', 'Subscribes with an identity in From that is not its own.',
    edit(subscribes, swap('From', /<.*>/, `<${STRANGER}>`)), fails(INITIAL, 'A.1.4.from.identity'), inconclusive(V6, 'v6.subscribe.from')),
  fault('ignores-default-identity', 'Subscribes with the identity that it registered, even if that is barred.',
    registeredIdentity, fails('OWN-7', 'A.1.4.request-uri', 'A.1.4.from.identity', 'A.1.4.to.identity')),
  fault('route-to-unprotected-port', 'Names port 5060 of the P-CSCF in Route.',
    edit(subscribes, swap('Route', /:\d+;lr/, ':5060;lr')), fails(INITIAL, 'A.1.4.route.p-cscf'), inconclusive(V6, 'v6.subscribe.route.p-cscf')),
  fault('route-without-p-cscf', 'Has only the Service-Route in Route.',
    edit(subscribes, swap('Route', /^[^,]*, /, '')), fails(INITIAL, 'A.1.4.route.p-cscf'), inconclusive(V6, 'v6.subscribe.route.p-cscf')),
  fault('no-route', 'Subscribes without Route.',
    edit(subscribes, drop('Route')), fails(INITIAL, 'A.1.4.route.p-cscf')),
  fault('ignores-service-route', 'Leaves the Service-Route out of Route.',
    edit(subscribes, swap('Route', /,.*/, '')), fails(INITIAL, 'A.1.4.route.service-route'), fails('OWN-7', 'A.1.4.route.service-route'),
    inconclusive(V6, 'v6.subscribe.route.service-route')),
  fault('keeps-first-service-route', 'Keeps the Service-Route of its first registration.',
    firstRouteOnly, fails(['OWN-7', 'refresh'], 'A.1.4.route.service-route')),
  fault('ignores-gruu', 'Subscribes with its own address in Contact, though it was given a GRUU.',
    edit(subscribes, ownContact), fails(INITIAL, 'A.1.4.contact.gruu')),
  fault('wrong-subscribe-contact', 'Subscribes with a foreign address and its protected client port in Contact.',
    edit(subscribes, ownContact, foreignContact, clientPortInContact),
    inconclusive(['11.2', 'without'], 'A.1.4.contact.host', 'A.1.4.contact.port'), inconclusive(V6, 'v6.subscribe.contact.host', 'v6.subscribe.contact.port')),
  fault('short-subscription', 'Subscribes for 3600 seconds instead of 600000.',
    edit(subscribes, set('Expires', '3600')), fails(INITIAL, 'A.1.4.expires'), inconclusive(V6, 'v6.subscribe.expires')),
  fault('event-in-upper-case', 'Subscribes to REG, though the names of event packages are compared byte by byte.',
    edit(subscribes, set('Event', 'REG')), fails(INITIAL, 'A.1.4.event'), inconclusive(V6, 'v6.subscribe.event')),
  fault('wrong-accept', 'Does not list application/reginfo+xml in Accept.',
    edit(subscribes, set('Accept', 'application/pidf+xml')), fails(INITIAL, 'A.1.4.accept')),
  fault('no-allow-events', 'Subscribes without Allow-Events.',
    edit(subscribes, drop('Allow-Events')), warns(V6, 'v6.subscribe.allow-events')),
  fault('subscribe-without-access-network', 'Subscribes without P-Access-Network-Info.',
    edit(subscribes, drop('P-Access-Network-Info')), fails(INITIAL, 'A.1.4.access-network')),
  fault('resubscribes-with-old-call-id', 'Subscribes again after a 503 under the same Call-ID.',
    edit(subscribes, reuse('Call-ID')), fails('10.1', 'A.1.4.call-id')),
  fault('ignores-retry-after', 'Subscribes again after half of Retry-After.',
    waiting(['retry-after'], (due) => due / 2), fails('10.1', 'silence.retry-after'),
    ...inBoth(fails, 22, 'silence.retry-after')),
  fault('never-resubscribes', 'Does not subscribe again after a 503.',
    waiting(['retry-after'], () => Infinity), fails('10.1', 'arrival.subscribe')),

  fault('ignores-notify', 'Answers no NOTIFY but the first.',
    responding(withhold), fails('11.1', 'arrival.response')),
  fault('refuses-notify', 'Answers every NOTIFY but the first with 481.',
    responding(startLine('200 OK', '481 Call/Transaction Does Not Exist')), fails('11.1', 'notify.accepted')),
  fault('slow-response', 'Takes a second to answer a request.',
    waiting(['response'], () => 1000), warns(V6, 'v6.200.prompt')),
  fault('ignores-options', 'Does not answer OPTIONS.',
    edit(on('other-response'), withhold), inconclusive(NO_MORE_ANSWERS, 'arrival.options')),
  fault('response-drops-via', 'Returns only the top Via of a NOTIFY.',
    responding(editHeaders((headers) => headers.filter(([name], index) => name !== 'Via' || index === 0))),
    fails('11.1', 'A.3.1.via'), fails(V6, 'v6.200.via')),
  fault('response-without-from-tag', 'Drops the tag of From in its response to a NOTIFY.',
    responding(swap('From', /;tag=.*/, '')), fails('11.1', 'A.3.1.from'), fails(V6, 'v6.200.from')),
  fault('response-with-new-to-tag', 'Changes the tag of To in its response to a NOTIFY.',
    responding(swap('To', ';tag=', ';tag=new')), fails('11.1', 'A.3.1.to'), fails(V6, 'v6.200.to')),
  fault('response-with-wrong-call-id', 'Changes Call-ID in its response to a NOTIFY.',
    responding(swap('Call-ID', /^/, 'new-')), fails('11.1', 'A.3.1.call-id'), fails(V6, 'v6.200.call-id')),
  fault('response-with-wrong-cseq', 'Changes CSeq in its response to a NOTIFY.',
    responding(swap('CSeq', ' ', '0 ')), fails('11.1', 'A.3.1.cseq'), fails(V6, 'v6.200.cseq')),
  fault('response-without-access-network', 'Answers a NOTIFY without P-Access-Network-Info.',
    responding(drop('P-Access-Network-Info')), fails('11.1', 'A.3.1.access-network'), warns(V6)),
  fault('no-received', 'Does not add received to a Via that holds a name.',
    responding(editHeaders((headers) => headers.map(([name, value], index) => [name, index === 0 ? value.replace(/;received=[^;]*/, '') : value]))),
    fails(V6, 'v6.200.received')),
];
