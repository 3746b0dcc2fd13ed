import { PythonPackage } from './python-package.js';

/** The tests exchange traffic logs with it. Its MF4 writer is an extra. */
export const PYTHON_CAN = new PythonPackage('python-can', 'python-can[mf4]==4.6.1');
