import { PythonPackage } from './python-package.js';

/** The tests read ucis.xml with it. */
export const PYUCIS = new PythonPackage('pyucis', 'pyucis==0.2.0.22787133465');
