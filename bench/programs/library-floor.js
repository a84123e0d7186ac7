require('empty/register');
