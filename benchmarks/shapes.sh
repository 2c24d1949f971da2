# shellcheck shell=bash
# Data of the shapes whose costs could grow faster than their size. Each function prints a CSV.

# map UNITS [AT_ONE_POINT]: one unit to a hectare, in fifty groups; the last few may share the middle point.
map() {
  awk -v units="$1" -v together="${2:-0}" 'BEGIN {
    srand(1)
    side = 100 * sqrt(units - together)
    print "id,east,north,group,x,a,y"
    for (unit = 1; unit <= units; unit++) {
      east = unit > units - together ? side / 2 : side * rand()
      north = unit > units - together ? side / 2 : side * rand()
      x = 2 * rand() - 1
      a = rand() < 1 / (1 + exp(-x / 2))
      printf "%d,%.1f,%.1f,g%d,%.3f,%d,%.3f\n", unit, east, north, 50 * rand(), x, a, a + x + 3 * rand()
    }
  }'
}

# links UNITS EACH [NAMING_THE_HUB]: each unit names so many others at random, and the first few also name the last unit.
links() {
  awk -v units="$1" -v each="$2" -v naming="${3:-0}" 'BEGIN {
    srand(2)
    print "unit,friend"
    for (unit = 1; unit <= units; unit++) {
      for (link = 0; link < each; link++) print unit "," 1 + (unit + int((units - 1) * rand())) % units
      if (unit <= naming) print unit "," units
    }
  }'
}

# panel UNITS PERIODS: clusters of ten, of which a quarter are never treated, and the others start in any period but the first.
panel() {
  awk -v units="$1" -v periods="$2" 'BEGIN {
    srand(3)
    print "id,cluster,period,x,a,y"
    for (unit = 0; unit < units; unit++) {
      if (unit % 10 == 0) start = rand() < 0.25 ? periods + 1 : 2 + int((periods - 1) * rand())
      x = 2 * rand() - 1
      takes = rand() < 0.5
      for (period = 1; period <= periods; period++) {
        a = takes && period >= start
        printf "%d,%d,%d,%.3f,%d,%.3f\n", unit, unit / 10, period, x, a, a + x + period / 10 + 3 * rand()
      }
    }
  }'
}

# clusters UNITS SIZE: five covariates, and a category with a level for each hundred units.
clusters() {
  awk -v units="$1" -v size="$2" 'BEGIN {
    srand(4)
    print "cluster,a,y,x1,x2,x3,x4,x5,level"
    for (unit = 0; unit < units; unit++) {
      if (unit % size == 0) chance = 0.2 + 0.6 * rand()
      x = rand()
      a = rand() < chance
      printf "%d,%d,%.3f,%.3f,%.3f,%.3f,%.3f,%.3f,%d\n", unit / size, a, a + x + 3 * rand(), x, rand(), rand(), rand(), rand(), unit / 100
    }
  }'
}
