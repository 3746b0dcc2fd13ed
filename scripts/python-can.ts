import { PythonPackage } from './python-package.js';

/** The tests exchange traffic logs with it. It writes MF4 through asammdf. */
export const PYTHON_CAN = new PythonPackage('python-can', 'python-can==4.6.1', 'asammdf==8.8.35');
