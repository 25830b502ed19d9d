-- No chip at all: a counter moves the pins that the host reacts to. stub.v does the same.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity stub is
  generic (PINS : positive := 1);
  port (
    osc, por_n, ce, cl, di : in    std_ulogic;
    ki                     : in    std_ulogic_vector(4 downto 0);
    seg                    : out   std_logic_vector(2 * PINS - 1 downto 0);
    com                    : out   unsigned(0 to 5);
    ks                     : out   unsigned(3 downto 0);
    dout                   : inout std_logic
  );
end entity;

architecture rtl of stub is
  signal count : unsigned(11 downto 0) := (others => '0');
begin
  process (osc)
  begin
    if rising_edge(osc) then
      if ki = "00000" then
        count <= count + 1;
      else
        count <= count + 3;
      end if;
    end if;
  end process;

  seg(2 * PINS - 1 downto 2 * PINS - 4) <= std_logic_vector(count(9 downto 6));
  seg(2 * PINS - 5 downto 0) <= (others => '0');
  com <= count(11 downto 6);
  ks <= count(8 downto 5);
  dout <= '0' when (ce = '1' and di = '1') or (ce = '0' and count(9) = '1' and count(7) = '1') else 'Z';
end architecture;
