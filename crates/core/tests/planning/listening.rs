use stepstool_core::{Branch, Conflict, Goal, Outcome, Params, Planner, Solver};

use crate::maps::{cluttered, drawn, finish, goal, site};

const YARD: &str = "?22211? 1000003 1000003 3000002 3000002 ?11333?";

#[test]
fn branches_form_a_tree_and_name_real_conflicts() {
    let site = site(drawn(YARD), Params::default());
    for solver in [Solver::Fast, Solver::Paper] {
        let mut branches: Vec<Branch> = Vec::new();
        let mut planner = Planner::new(site.clone(), &Goal::default(), solver).unwrap();
        let progress = planner.advance(3000, Some(&mut |branch| branches.push(branch.clone())));
        assert_eq!(branches.len() as u32, progress.branches);
        let (mut collisions, mut cuts) = (0, 0);
        for (id, branch) in (0..).zip(&branches) {
            assert_eq!((branch.id, branch.parent.is_none()), (id, id == 0));
            if let Some(parent) = branch.parent.filter(|parent| *parent > 0) {
                assert!(parent < id && branches[parent as usize].outcome == Outcome::Branched);
            }
            match &branch.conflict {
                Some(Conflict::Collision { pair: [a, b] }) => {
                    assert!(site.collisions(*a).contains(b));
                    collisions += 1;
                }
                Some(Conflict::CutOff { by, place }) => {
                    assert!(
                        by.iter().all(|id| branch.tree.contains(id))
                            && !site.piece(by, *place).is_empty()
                    );
                    cuts += 1;
                }
                _ => {}
            }
        }
        assert!(
            collisions > 0 && (cuts > 0 || solver == Solver::Paper),
            "{collisions} collisions, {cuts} cuts"
        );
    }
}

#[test]
fn slices_and_listeners_do_not_change_the_plan() {
    for (seed, budget) in [(0, None), (1, None), (2, Some(15)), (3, None)] {
        let (site, goal) = (site(cluttered(seed), Params::default()), goal(&[], None, budget));
        let mut planner = Planner::new(site.clone(), &goal, Solver::Fast).unwrap();
        while !planner.advance(1, Some(&mut |_| {})).finished {}
        assert_eq!(planner.plan().unwrap(), finish(&site, &goal, Solver::Fast));
    }
}
