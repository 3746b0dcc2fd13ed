import { PythonPackage } from './python-package.js';

/** The tests exchange traffic logs with it. */
export const PYTHON_CAN = new PythonPackage('python-can', 'python-can==4.6.1');
