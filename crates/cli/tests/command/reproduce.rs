use crate::folder::Folder;

#[test]
fn the_papers_behaviour_carries_over() {
    let folder = Folder::new();
    let outcome = folder.run("reproduce --boards 3 --time-limit 30 --svg boards.svg");
    assert_eq!(outcome.code, 0, "{}", outcome.err);
    let row = |label: &str| -> Vec<u32> {
        let line =
            outcome.out.lines().find(|line| line.starts_with(&format!("| {label} "))).unwrap();
        line.split('|').filter_map(|cell| cell.trim().parse().ok()).collect()
    };
    let blocks = row("Blocks, fast solver");
    let [pulled_out, pushed_in, _, _, staircase] = blocks[..] else { panic!("{}", outcome.out) };
    assert!(2 * pulled_out < pushed_in);
    assert_eq!(staircase, 15);
    assert_eq!(row("Blocks, paper solver"), blocks);
    assert_eq!(row("Decided"), [1118, 3, 3]);
    assert!(folder.read("boards.svg").starts_with(b"<svg"));
}
