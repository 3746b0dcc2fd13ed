// The same properties, with far more damaged files.
import './damage.test.js';
import './other-tools.test.js';
