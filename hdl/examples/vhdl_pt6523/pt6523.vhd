-- A PT6523 in VHDL-93, clocked by CL, CE and OSC. Simulate it with GHDL and
-- give the dump to `cosim check --chip pt6523`.
library ieee;
use ieee.std_logic_1164.all;

entity pt6523 is
  port (
    osc   : in  std_logic;
    inh_n : in  std_logic;
    ce    : in  std_logic;
    cl    : in  std_logic;
    di    : in  std_logic;
    seg   : out std_logic_vector(103 downto 0);  -- two bits a pin, SG1 lowest
    com   : out std_logic_vector(5 downto 0)
  );
end entity pt6523;

architecture rtl of pt6523 is
  subtype level is std_logic_vector(1 downto 0);
  constant VSS  : level := "00";
  constant VDD2 : level := "01";
  constant VDD1 : level := "10";
  constant VDD  : level := "11";

  constant OWN_ADDRESS : std_logic_vector(7 downto 0) := x"41";
  constant HALF_SLOT   : positive := 64;

  signal address    : std_logic_vector(7 downto 0);
  signal shifter    : std_logic_vector(1 to 160);  -- in wire order
  signal d          : std_logic_vector(1 to 156);
  signal dr, sc, bu : std_logic;
  signal dark       : boolean;
  signal phase      : natural range 0 to 6 * HALF_SLOT - 1;
  signal half       : natural range 0 to 5;
begin
  receive : process (cl)
  begin
    if rising_edge(cl) then
      if ce = '1' then
        shifter <= shifter(2 to 160) & di;
      else
        address <= di & address(7 downto 1);
      end if;
    end if;
  end process receive;

  latch : process (ce)
  begin
    if falling_edge(ce) then
      if address = OWN_ADDRESS then
        d  <= shifter(1 to 156);
        dr <= shifter(157);
        sc <= shifter(158);
        bu <= shifter(159);
      end if;
    end if;
  end process latch;

  dark <= inh_n = '0' or bu = '1';

  count : process (osc)
  begin
    if rising_edge(osc) then
      if dark or phase = 6 * HALF_SLOT - 1 then
        phase <= 0;
      else
        phase <= phase + 1;
      end if;
    end if;
  end process count;

  half <= phase / HALF_SLOT;

  drive : process (dark, half, d, dr, sc)
    -- Takes a level for the first half of a slot, and mirrors it in the second.
    impure function wave (first : level) return level is
    begin
      if dark then
        return VSS;
      elsif half mod 2 = 1 then
        return not first;
      end if;
      return first;
    end function wave;
  begin
    for n in 0 to 2 loop
      if n = half / 2 then
        com(2 * n + 1 downto 2 * n) <= wave(VDD);
      else
        com(2 * n + 1 downto 2 * n) <= wave(VDD2);
      end if;
    end loop;

    -- A pin's last bit belongs to COM1.
    for n in 1 to 52 loop
      if d(3 * n - half / 2) = '1' and sc = '0' then
        seg(2 * n - 1 downto 2 * n - 2) <= wave(VSS);
      elsif dr = '1' then
        seg(2 * n - 1 downto 2 * n - 2) <= wave(VDD1);
      else
        seg(2 * n - 1 downto 2 * n - 2) <= wave(VDD);
      end if;
    end loop;
  end process drive;
end architecture rtl;
