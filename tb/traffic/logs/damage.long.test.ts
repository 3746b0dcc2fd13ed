// The same properties, with far more damaged files.
import './blf.test.js';
import './damage.test.js';
import './other-tools.test.js';
