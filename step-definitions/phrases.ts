// The order here is the order in which "list phrases" shows them.
import './parameter-types.js';
import './matchers.js';
import './hooks.js';
import './bench-conditions.js';
import './generic-procedures.js';
import './message-contents.js';
import './ue-registration.js';
import './ss-registration.js';
import './recovery.js';
import './initial-registration.js';
import './subscription.js';
import './lifetimes.js';
import './call.js';
import './silence.js';
import './test-requirements.js';
import './superseded.js';
