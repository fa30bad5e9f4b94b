// Rules that IPv6 Ready has, and Annex A has not.
import { digestOf, tagOf } from '../../sip/fields.js';
import { headerList } from '../../sip/message.js';
import type { Rule } from '../check.js';
import { always, guard } from '../condition.js';
import { about, equal, known, satisfies, worst } from '../finding.js';
import { digestPresent } from './authorization.js';
import { field } from './credentials.js';

export const digestRequired: Rule = {
  ...digestPresent,
  description: 'Authorization is present, with the Digest scheme.',
  when: undefined,
};

export const emptyCredentials: Rule = {
  header: 'Authorization',
  description: 'The nonce and the response are both empty.',
  when: guard(({ message }) => digestOf(message) !== undefined, always),
  judge: (subject) => worst(['nonce', 'response'].map((name) => about(name, equal(field(subject, name), '')))),
};

export const sameFromTag: Rule = {
  header: 'From',
  description: 'From has the tag of the REGISTER that was challenged.',
  when: guard(({ message }) => tagOf(message, 'From') !== undefined, always),
  judge: ({ message, history }) => {
    const challenged = known(history.previous, 'the challenged REGISTER').message;
    return about('tag', equal(tagOf(message, 'From'), tagOf(challenged, 'From') ?? ''));
  },
};

export const oneEvent: Rule = {
  header: 'Event',
  description: 'There is one Event header, with one event type.',
  judge: ({ message }) => {
    const types = headerList(message, 'Event');
    return satisfies('one event type', types.join(', ') || undefined, types.length === 1);
  },
  explains: ({ header }) => header === 'Event',
};
