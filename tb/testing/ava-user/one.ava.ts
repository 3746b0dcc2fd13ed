import test from 'ava';
import { declareTests } from './shared-tests.js';

declareTests(test, 0);
