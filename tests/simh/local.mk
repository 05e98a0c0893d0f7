script_tests += tests/simh/language.test tests/simh/ports.test
