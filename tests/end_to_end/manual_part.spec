problem Between { given high: int  find x: int  require 0 <= x <= high  maximize x }
problem Below { find x: real  require x <= 0  minimize x }
