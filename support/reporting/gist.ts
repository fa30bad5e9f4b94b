// What a NOTIFY of the SS reports, in a few words.
import type { MessageRecord } from '../conformance/record.js';
import type { ReportedContact } from '../registration/reginfo.js';
import { OTHER_CONTACT, readReginfo, shortenedTo } from '../registration/reginfo.js';

function describeContacts(contacts: readonly ReportedContact[]): string {
  const seconds = shortenedTo(contacts);
  if (seconds !== undefined) return `shortened to ${seconds} s`;
  const states = contacts.map(({ state, event }) => (state === 'active' ? state : `${state}, ${event}`));
  return [...new Set(states)].join('; ');
}

function describeBody(text: string): string {
  const contacts = readReginfo(text.slice(text.search(/\r?\n\r?\n/)).trim())?.contacts ?? [];
  const own = describeContacts(contacts.filter(({ uri }) => uri !== OTHER_CONTACT));
  const other = describeContacts(contacts.filter(({ uri }) => uri === OTHER_CONTACT));
  return [own, other && `other UE ${other}`].filter(Boolean).join('; ');
}

// Every report asks for each message, and the XML is slow to read.
const GISTS = new WeakMap<MessageRecord, string>();

/** Such as "shortened to 60 s" or "terminated, rejected". Empty for any other message. */
export function gistOf(message: MessageRecord): string {
  if (message.from !== 'SS' || message.title !== 'NOTIFY') return '';
  const gist = GISTS.get(message) ?? describeBody(message.text);
  GISTS.set(message, gist);
  return gist;
}
