// In a project that has installed the package, this line takes it from 'ims-conformance/cucumber'.
export { default } from './dist/support/cli/cucumber-configuration.js';
