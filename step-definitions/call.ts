// A call of the UE, and what becomes of it when the registration changes or ends.
import { Given, Then, When } from '@cucumber/cucumber';
import { PORTS_CHANGED } from '../support/conformance/tables/call.js';
import { explained, numbered } from '../support/runner/cucumber/phrases.js';
import * as probes from '../support/simulator/procedures/call/probes.js';
import * as release from '../support/simulator/procedures/call/release.js';
import * as call from '../support/simulator/procedures/call/set-up.js';

const SILENCE = 'The SS repeats its request over UDP for 32 seconds. An ICMP error counts as no response.';

Given(
  'the UE can make a call',
  explained(
    { meaning: 'The scenario applies only if the bench file has a command to call, or lists the capability calls.' },
    ({ conditions }) => conditions.needCalls(),
  ),
);

When(
  'step {step}: the user calls the far end, and the UE sends an INVITE',
  numbered(
    {
      meaning: "The bench file's call command runs, or the operator is asked. Without an INVITE, the result is INCONC.",
    },
    ({ tester }) => call.awaitInvite(tester),
  ),
);

When(
  'step {step}: the SS responds to the INVITE with 100 Trying',
  numbered({ meaning: 'The response has no To tag.' }, ({ tester }) => call.answerInvite(tester, 100)),
);

When(
  'step {step}: the SS responds to the INVITE with 180 Ringing',
  numbered({ meaning: 'The response has a To tag, and no Contact, Record-Route or body.' }, ({ tester }) =>
    call.answerInvite(tester, 180),
  ),
);

When(
  'step {step}: the SS responds to the INVITE with 200 OK and an SDP answer(, over the security associations that the INVITE came on)',
  numbered(
    {
      meaning:
        'The answer has one stream of PCMU, whatever the offer. The SS repeats it until the ACK, and sends no media.',
    },
    ({ tester }) => call.answerInvite(tester, 200),
  ),
);

When(
  'step {step}: the UE sends an ACK',
  numbered({ meaning: 'The SS waits for the ACK of its 200 OK.' }, ({ tester }) => call.awaitAck(tester)),
);

When(
  'step {step}: the user hangs up, and the UE sends a BYE',
  numbered({ meaning: "The bench file's hangUp command runs, or the operator is asked." }, ({ tester }) =>
    call.awaitHangUp(tester),
  ),
);

When(
  'step {step}: the SS responds to the BYE with 200 OK',
  numbered({ meaning: 'This ends the call.' }, ({ tester }) => call.acceptBye(tester)),
);

When(
  'step {step}: the SS sends a BYE',
  numbered({ meaning: 'The far end hangs up.' }, ({ tester }) => call.sendBye(tester)),
);

When(
  'step {step}: the UE responds to the BYE with 200 OK',
  numbered({ meaning: 'The SS waits for the response, and repeats a BYE over UDP meanwhile.' }, ({ tester }) =>
    call.awaitByeResponse(tester),
  ),
);

When(
  'step {step}: the UE sends a BYE before it de-registers',
  numbered({ meaning: 'The SS waits for a BYE or a de-registration, whichever comes first.' }, ({ tester }) =>
    release.awaitByeBeforeDeregistration(tester),
  ),
);

When(
  'step {step}: while the BYE is still unanswered, the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered',
  numbered({ meaning: 'A de-registration that has come meanwhile waits for its own step.' }, ({ tester }) =>
    release.notifyDuringRelease(tester),
  ),
);

When(
  'step {step}: the UE sends no SUBSCRIBE with Expires 0 before it de-registers',
  numbered({ meaning: 'The UE must keep its last subscription to the reg event package.' }, ({ tester }) =>
    release.expectSubscriptionKept(tester),
  ),
);

When(
  'step {step}: the UE releases the call: it sends a BYE within {number} seconds, or no longer accepts a BYE of the SS',
  numbered(
    {
      meaning:
        'The SS answers a BYE with 200 OK. If none comes, it sends one itself: 481 or silence is PASS, 200 OK is FAIL, and any other response is INCONC. Another request of the UE in the call after that is FAIL.',
    },
    ({ tester }, seconds: number) => release.expectRelease(tester, seconds),
  ),
);

When(
  'step {step}: the SS never answers that REGISTER, and the UE sends no BYE when its Timer F fires, within {number} seconds',
  numbered(
    {
      meaning:
        'The SS waits for a tenth longer, and answers no further attempt to register either. A SUBSCRIBE that ends a subscription fails as a BYE does.',
    },
    ({ tester }, seconds: number) => probes.outlastTimerF(tester, seconds),
  ),
);

When(
  'step {step}: the SS sends a BYE in the dialog of the call',
  numbered(
    {
      meaning:
        'The UE may have dropped that dialog. Under IMS security the BYE goes over UDP, unless the UE has used only TCP.',
    },
    ({ tester }) => call.sendBye(tester, 'silence'),
  ),
);

When(
  'step {step}: the UE does not respond to the BYE',
  numbered({ meaning: SILENCE }, ({ tester }) => probes.expectDialogGone(tester, 'silence')),
);

When(
  'step {step}: the UE does not respond to the BYE, or responds with a status of 300 or more',
  numbered({ meaning: SILENCE }, ({ tester }) => probes.expectDialogGone(tester, 'silence or refusal')),
);

When(
  'step {step}: over the old security associations, the SS sends an INVITE outside any dialog',
  numbered(
    { meaning: 'The far end calls the UE, over UDP. If the UE responds, the SS ends that call.' },
    ({ tester }) => probes.ringOverOldSas(tester),
  ),
);

When(
  'step {step}: the UE does not respond to the INVITE',
  numbered({ meaning: SILENCE }, ({ tester }) => probes.expectOldSasGone(tester)),
);

When(
  'step {step}: the UE responds to another such INVITE over the new security associations',
  numbered(
    { meaning: 'Any response will do, and the SS then ends that call. Without a response, the result is INCONC.' },
    ({ tester }) => probes.expectAnswerOverNewSas(tester),
  ),
);

Then(
  'the security associations of step {step} have the server ports of the old ones, and other client ports',
  explained(
    { meaning: 'The SS compares the ports of the last two security agreements.' },
    (scenario, step: string) => void scenario.messageOf(step).judge([PORTS_CHANGED]),
  ),
);
