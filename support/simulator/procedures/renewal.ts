// Whether a REGISTER of a registered UE renews the binding under test.
import { hasAgreement } from '../../bench/bench.js';
import type { TestEvent } from '../../conformance/check-log.js';
import type { CheckInfo } from '../../conformance/check.js';
import type { Finding } from '../../conformance/finding.js';
import { about, equal, satisfies } from '../../conformance/finding.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import type { Contact } from '../../registration/bindings.js';
import { sameContact } from '../../registration/bindings.js';
import { boundContacts } from '../../sip/fields.js';
import { parseSipUri, sameUri } from '../../sip/uri.js';
import type { Tester } from './tester.js';

/** A registrar may key a binding by any of these (RFC 5626 6, RFC 5627 5.1). One that is left out is another row's fault. */
function judgeIdentifiers({ uri, parameters }: Contact, binding: Contact): Finding {
  const changed = ['+sip.instance', 'reg-id'].find(
    (name) =>
      parameters.has(name) && binding.parameters.has(name) && parameters.get(name) !== binding.parameters.get(name),
  );
  if (changed === undefined) return satisfies(binding.uri, uri, sameUri(uri, binding.uri));
  return about(changed, equal(parameters.get(changed), binding.parameters.get(changed) ?? ''));
}

export function judgeRenewal(tester: Tester, { subject, messageId }: TestEvent): void {
  const { binding, registered } = tester.ss.registration;
  if (!binding || !registered) return;
  const contacts = boundContacts(subject.message);
  const renewed = contacts.find((contact) => sameContact(contact, binding));
  const record = (check: CheckInfo, finding: Finding): void =>
    tester.record(check, finding, { purpose: subject.purpose, messageId });
  // Under IMS security the protected server port is in Contact, and other rows judge a change to it.
  const portChanged =
    hasAgreement(tester.ss.settings) &&
    contacts.every(({ uri }) => parseSipUri(uri)?.port !== parseSipUri(binding.uri)?.port);
  if (portChanged) return;
  const actual = renewed ? binding.uri : contacts.map(({ uri }) => uri).join(', ');
  record(PROCEDURE_CHECKS.renewsBinding, satisfies(binding.uri, actual, renewed !== undefined));
  if (renewed) record(PROCEDURE_CHECKS.sameBinding, judgeIdentifiers(renewed, binding));
}
