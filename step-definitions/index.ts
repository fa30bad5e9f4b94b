// The order here is the order of the phrases in the review document.
import './parameter-types.js';
import './hooks.js';
import './initial-conditions.js';
import './registration.js';
import './subscription.js';
import './silence.js';
import './test-requirements.js';
