// Where the capture of a faulty UE must differ from its run. By fault: the checks that only the run trips.

/** What a run knows from its script or its bench, and a capture does not hold. */
// prettier-ignore
export const NOT_IN_A_CAPTURE = [
  ['The user may have switched the UE off, or on again.', {
    'deregisters-when-due': ['timing.shortened.not-late'],
    'restarts-after-503': ['arrival.subscribe'],
    'restarts-after-bad-mac': ['arrival.answer'],
    'restarts-after-403': ['sa.existing'],
    'registers-in-answer-to-deregistration': ['A.1.1.expiry.zero'],
  }],
  ['A capture does not show what the user asked for.', {
    'never-deregisters': ['arrival.deregistration'],
    'keeps-capabilities-quiet': ['arrival.capability'],
    'no-bye': ['arrival.bye'],
  }],
  ['A refresh may be early for any reason, and may move the binding to a new address.', {
    'heeds-other-contacts': ['silence.other-contact'],
    'refreshes-another-contact': ['timing.refresh.not-late', 'timing.shortened.not-late'],
  }],
  ['Only the card and the SS know whether a challenge was valid.', {
    'accepts-bad-sqn': ['sa.none'],
    'wrong-op': ['arrival.answer'],
    'ignores-challenge': ['arrival.answer'],
    'responds-to-third-challenge': ['v6.silence.third-challenge'],
    'restarts-after-third-challenge': ['v6.silence.third-challenge'],
  }],
  ['It looks like a packet that the path has lost. The run, too, gives no FAIL for it.', {
    'deaf-on-new-sas': ['sa.receives-on-new'],
    'deaf-on-old-sas': ['sa.receives-on-old'],
    'ignores-options': ['arrival.options'],
    'ignores-invite': ['arrival.invite-response'],
  }],
  ['A transport error, which leaves no SIP message, ends a transaction too.', {
    'registers-twice': ['silence.pending'],
  }],
  ['The REGISTER may be an initial one or a refresh, and only the script says which.', {
    'refreshes-after-error': ['v6.register.access-network'],
    'stays-on-dead-sas': ['sa.none'],
  }],
  ['Without Event, the SUBSCRIBE may be for any package.', {
    'subscribes-without-event': ['A.1.4.event'],
  }],
  ['The row is a demand or a condition of one test case, and not of the default message.', {
    'cseq-skips': ['A.1.1.cseq.value'],
    'first-via-names-other-port': ['C.2b.via.port'],
    'first-contact-names-other-port': ['C.2b.contact.port'],
    'names-lte-on-nr': ['5gs.access-network'],
    'never-falls-back': ['arrival.fall-back'],
    'call-keeps-client-port': ['sa.ports-changed'],
  }],
  ['It takes a probe that the SS sends at a chosen moment. In a capture, the request may be a straggler.', {
    'deletes-sas-at-once': ['sa.kept'],
    'keeps-sas': ['sa.deleted.old'],
    'answers-on-old-sas': ['sa.old.invite'],
  }],
  ['The capture names the same fault by another check: see ONLY_IN_A_CAPTURE.', {
    'wrong-ik': ['arrival.answer'],
    idles: ['arrival.refresh'],
    'lets-subscription-expire': ['arrival.resubscribe'],
  }],
];

/** The checks that only `inspect` trips. */
// prettier-ignore
export const ONLY_IN_A_CAPTURE = {
  // The run reports that no answer arrived, and names the bad ICV as the cause.
  'wrong-ik': ['sa.new'],
  // A capture times a response from the first copy of its request, on whichever set that went.
  'deaf-on-old-sas': ['v6.200.prompt'],
  // These scenarios take a refresh at any time.
  idles: ['timing.refresh.not-late'],
  'lets-subscription-expire': ['timing.resubscribe.not-late'],
  // The run does not look into a message that should not have come.
  'subscribes-after-403': ['A.1.4.expires', 'A.1.4.route.p-cscf', 'v6.subscribe.allow-events', 'v6.subscribe.expires', 'v6.subscribe.route.p-cscf'],
  'unsubscribes-first': ['v6.dialog.request-uri', 'v6.dialog.route'],
  'accepts-any-notify': ['A.3.1.access-network'],
};
