const js = require("@eslint/js");
const globals = require("globals");

module.exports = [{ ...js.configs.recommended, files: ["script/*.js"], languageOptions: { globals: globals.browser } }];
