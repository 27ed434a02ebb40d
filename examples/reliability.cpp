// How likely is an office to lose touch with its data centre, and which link is then to blame?
//
// Each link has a variable that is true if it works, weighted by that chance. Each site has one
// that must be true if the office reaches it. So the solutions, projected on the links, are the
// ways in which the data centre is out of reach, and their total weight is the chance of that.

#include <array>
#include <cstdio>
#include <numeric>
#include <quadrat/quadrat.hpp>
#include <vector>

namespace {

enum Site { office, north, south, exchange, backup, data_centre, site_count };
constexpr std::array<const char*, site_count> names{"office",   "north",  "south",
                                                    "exchange", "backup", "data centre"};

struct Link {
  Site from;
  Site to;
  int percent_down;
};
constexpr std::array<Link, 8> links{{{office, north, 2},
                                     {office, south, 5},
                                     {north, south, 10},
                                     {north, exchange, 1},
                                     {south, backup, 10},
                                     {exchange, backup, 5},
                                     {exchange, data_centre, 1},
                                     {backup, data_centre, 3}}};

int is_reached(Site site) { return static_cast<int>(links.size()) + 1 + site; }
mpq_class chance_down(const Link& link) { return mpq_class(link.percent_down) / 100; }

quadrat::Formula outages() {
  quadrat::Formula formula;
  formula.add_clause({is_reached(office)});
  formula.add_clause({-is_reached(data_centre)});
  std::vector<int> link_works(links.size());
  std::iota(link_works.begin(), link_works.end(), 1);
  for (const int works : link_works) {
    const Link& link = links[works - 1];
    formula.add_clause({-works, -is_reached(link.from), is_reached(link.to)});
    formula.add_clause({-works, -is_reached(link.to), is_reached(link.from)});
    formula.set_weights(works, 1 - chance_down(link), chance_down(link));
  }
  formula.set_projection(link_works);
  return formula;
}

}  // namespace

int main() {
  quadrat::Session session(outages());
  std::printf("The chance of an outage is %.4f%%.\n", 100 * session.count().value.get_d());
  const quadrat::Marginals in_outage = session.marginals();
  for (std::size_t i = 0; i < links.size(); ++i) {
    std::printf("In an outage, %s - %s is down with a chance of %.4f%%.\n", names[links[i].from],
                names[links[i].to], 100 * (1 - in_outage.shares[i]));
  }
}
