//! The pages as a real browser shows them. `inspect.html` opens each, and writes down what it finds.

use super::{BROKEN, between};
use crate::samples::{SMALL, medium};
use ratchet_tests::program::{Run, peer, program};
use serde_json::Value;

const ODD_NAME: &str = "<img src=x onerror=alert(1)>\"'&amp;  <!--<script>é";
/// What WCAG asks of ordinary text.
const LEAST_CONTRAST: f64 = 4.5;

#[test]
#[cfg_attr(not(peer = "chromium"), ignore = "needs chromium")]
fn chromium_shows_each_page_in_light_and_dark() {
    let chromium = peer("chromium");
    let folder = medium();
    folder.write("inspect.html", include_str!("inspect.html"));
    folder.write(ODD_NAME, BROKEN[0]).write("broken", BROKEN[1]);
    folder.write("small", SMALL).write("cubes", "a 1 0\na -1 0\n");
    folder.ratchet("check f p --html good.html").verified();
    folder.ratchet("campaign run small cubes --dir d --keep --html cubes.html").verified();
    let mut failing = folder.command(program("ratchet"), "check --html bad.html");
    Run::of(failing.args([ODD_NAME, "broken"]).spawn().unwrap()).fails(1, &[]);

    // Chromium's sandbox does not start for root, who runs CI. No name resolves, so it stays offline.
    let options = "--headless --no-sandbox --disable-gpu --disable-background-networking \
                   --user-data-dir=profile --allow-file-access-from-files --dump-dom";
    let mut browser = folder.command(chromium, options);
    browser.arg("--host-resolver-rules=MAP * ~NOTFOUND").arg(folder.path("inspect.html"));
    let run = Run::of(browser.spawn().unwrap());
    let views: Vec<Value> = serde_json::from_str(between(&run.stdout, "/json\">", "</script>"))
        .unwrap_or_else(|error| panic!("{error}: {run:?}"));

    assert_eq!(views.len(), 12);
    for view in views {
        let (verdict, charts) = match view["page"].as_str().unwrap() {
            "good" => ("VERIFIED UNSAT", 4),
            "cubes" => ("VERIFIED UNSAT", 2),
            _ => ("NOT VERIFIED", 2),
        };
        assert!(view["verdict"] == verdict && view["drawnCharts"] == charts, "{view}");
        assert!(view["activeElements"] == 0 && view["requests"] == 0, "{view}");
        assert!(
            view["overflows"] == false && view["isDark"] == (view["scheme"] == "dark"),
            "{view}"
        );
        assert!(view["contrast"].as_f64().unwrap() >= LEAST_CONTRAST, "{view}");
        if view["page"] == "bad" {
            assert!(view["names"].as_array().unwrap().contains(&ODD_NAME.into()), "{view}");
            assert!(view["message"].as_str().unwrap().contains(ODD_NAME), "{view}");
        }
    }
}
