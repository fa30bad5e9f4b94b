// What Cucumber imports. The command's bundle has its own copy of the steps, and a process must not hold both.
import { loadEntry } from '../support/bundle.js';

loadEntry('step-definitions/phrases');
