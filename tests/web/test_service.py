"""The page as a shared server shows it: the queue, other users' jobs, and outages."""

import json

from selenium.webdriver import Keys

from api.control import half_done
from support.specs import quick, slow

MARKUP = "<b>bold</b> & more"


def sign_in(page, daemon, token, place):
    page.open(f"{daemon.url}/#/{place}")
    page.find("dialog[open]")
    page.type("#token", token + Keys.ENTER)


def test_an_admin_pauses_ranks_renames_and_shares(start_daemon, page):
    daemon = start_daemon()
    daemon.token, bob = daemon.add_token("admin", admin=True), daemon.add_token("bob")
    sign_in(page, daemon, daemon.token, "jobs")
    page.expect("#usage", "Your jobs take")
    page.press("Pause the queue")
    page.expect("#health", "paused")
    first, second = daemon.submit(quick(name="first")), daemon.submit(quick(name="second"))
    page.type("#name-search", "SECO")
    page.until(lambda: page.texts("#jobs a") == ["second"], "the search")
    page.expect("#jobs", "number 2 in line")
    page.press("second")
    page.type("#priority", "3" + Keys.ENTER)
    page.expect("#progress", "number 1 in line: the queue is paused")
    page.press("Rename")
    question = page.driver.switch_to.alert
    question.send_keys(MARKUP)
    question.accept()
    page.expect("h1", MARKUP)
    page.press("Share")
    page.expect(".title", "Stop sharing")
    assert daemon.job(first)["position"] == 2 and daemon.job(second)["name"] == MARKUP

    page.script("localStorage.clear()")
    sign_in(page, daemon, bob, "jobs")
    page.expect("main", "No jobs here")
    page.choose("#whose", "shared")
    page.expect("#jobs a", MARKUP)
    assert page.texts("#jobs button") == ["Rerun", "Edit"] and not page.all("main b")
    assert not page.find("//button[contains(., 'the queue')]").is_displayed()


def test_a_cancelled_job_gives_its_points_and_is_retried(start_daemon, page):
    daemon = start_daemon("--drain-time", 0)
    job, _ = half_done(daemon, daemon, slow(name="long"))
    daemon.post("/v1/queue/pause").expect(200)
    finished = daemon.post(f"/v1/jobs/{job}/cancel").json["progress"]["finished"]
    page.open(f"{daemon.url}/#/jobs/{job}")
    assert len(json.loads(page.download("Partial JSON", "*.json"))["points"]) >= finished
    page.press("Retry")
    page.find(".badge.queued")
    assert daemon.job(page.driver.current_url.rpartition("/")[2])["retry_of"] == job


def test_an_outage_shows_until_it_is_over(start_daemon, page):
    daemon = start_daemon()
    (daemon.data / "jobs").touch()
    page.open(f"{daemon.url}/#/jobs/{daemon.submit(quick())}")
    page.expect("#health:not([hidden])", "cannot write to its data folder")
    (daemon.data / "jobs").unlink()
    page.find(".badge.succeeded")
    page.find("#health[hidden]")
