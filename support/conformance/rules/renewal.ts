// Whether a REGISTER of a registered UE renews the binding under test.
import type { Contact } from '../../registration/bindings.js';
import { sameContact } from '../../registration/bindings.js';
import { boundContacts } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { parseSipUri, sameUri } from '../../sip/uri.js';
import type { CheckInfo } from '../check.js';
import type { Finding } from '../finding.js';
import { about, equal, satisfies } from '../finding.js';
import { PROCEDURE_CHECKS } from '../tables/procedure.js';

/** A registrar may key a binding by any of these (RFC 5626 6, RFC 5627 5.1). One that is left out is another row's fault. */
function judgeIdentifiers({ uri, parameters }: Contact, binding: Contact): Finding {
  const changed = ['+sip.instance', 'reg-id'].find(
    (name) =>
      parameters.has(name) && binding.parameters.has(name) && parameters.get(name) !== binding.parameters.get(name),
  );
  if (changed === undefined) return satisfies(binding.uri, uri, sameUri(uri, binding.uri));
  return about(changed, equal(parameters.get(changed), binding.parameters.get(changed) ?? ''));
}

export function renewalOf(
  register: SipMessage,
  binding: Contact,
  secured: boolean,
): { check: CheckInfo; finding: Finding }[] {
  const contacts = boundContacts(register);
  const renewed = contacts.find((contact) => sameContact(contact, binding));
  // Under IMS security the protected server port is in Contact, and other rows judge a change to it.
  if (secured && contacts.every(({ uri }) => parseSipUri(uri)?.port !== parseSipUri(binding.uri)?.port)) return [];
  const actual = renewed ? binding.uri : contacts.map(({ uri }) => uri).join(', ');
  return [
    { check: PROCEDURE_CHECKS.renewsBinding, finding: satisfies(binding.uri, actual, renewed !== undefined) },
    ...(renewed ? [{ check: PROCEDURE_CHECKS.sameBinding, finding: judgeIdentifiers(renewed, binding) }] : []),
  ];
}
