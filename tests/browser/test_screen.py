"""The first screen, the sliders, present mode, the phone and the Link button."""

import pytest
from playwright.sync_api import expect

from engine.files import read_link
from tests.browser.driver import Dashboard

THUMBS = """Object.fromEntries([...echolattice.places.sidebar.querySelectorAll(".Slider")]
  .map((node) => [node.dataset.key, node.querySelector("[type=range]")])
  .map(([key, range]) => [key, (range.value - range.min) / (range.max - range.min)]))"""
PICTURES = "echolattice.shown.filter((card) => card.link).map((card) => card.state.area)"


def box(app, area):
    return app.page.locator(f'[data-area="{area}"]:visible').bounding_box()


def track(app, key):
    return app.control(key).locator("input[type=range]")


def is_uncovered(locator):
    """Tell whether a finger at the element's top, middle or bottom would land on it."""
    return locator.evaluate(
        """(node) => {
          const {left, top, width, height} = node.getBoundingClientRect()
          const under = (share) => node.getRootNode().elementFromPoint(left + width / 2, top + share * height)
          return [0.1, 0.5, 0.9].every((share) => node.contains(under(share)))
        }"""
    )


def test_the_first_screen_explains_itself_and_its_sliders_hold_still(app, server):
    assert "3 layers and comes back as 8 echoes" in app.visit(server.url).words("status")
    words = app.page.locator("#app").inner_text()
    assert [term for term in ("olarity", "k = ", "ψ", "Generic ") if term in words] == []
    expect(app.press("About").page.get_by_text("Peter C. Gibson")).to_be_visible()
    app.page.keyboard.press("Escape")
    assert (
        track(app, "tau1").bounding_box()["width"] > 0.9 * app.page.locator("aside").bounding_box()["width"]
    )

    before = app.page.evaluate(THUMBS)
    for start, stop in ((before["tau1"], 0.9), (0.9, 1.05)):
        app.drag(app.slider_point("tau1", start), app.slider_point("tau1", stop), steps=3)
        assert app.page.evaluate(THUMBS) | {"tau1": 0} == before | {"tau1": 0}
    app.drag(app.slider_point("tau3", before["tau3"]), app.slider_point("tau3", 0.73), steps=3)
    model = app.scene["tau"], app.scene["R"]
    assert (
        app.control("tau3").locator("[type=text]").input_value() == f"{model[0][3]:.5f}" != str(model[0][3])
    )
    assert len(app.press("−").scene["tau"]) == 3
    assert (app.press("+").scene["tau"], app.scene["R"]) == model
    assert "1 of" in app.press("Start the first lesson").page.locator("#lesson").inner_text()


def test_present_mode_enlarges_the_chosen_pictures_over_long_sliders(app, server):
    app.visit(server.url)
    usual = {area: box(app, area) for area in ("rays", "simplex")}
    assert app.press("Present").page.evaluate(PICTURES) == ["response", "rays"]
    rays, slider = box(app, "rays"), track(app, "tau1").bounding_box()
    assert rays["width"] > 2 * usual["rays"]["width"]
    assert slider["y"] > rays["y"] + rays["height"]
    assert slider["width"] > 800

    app.drag(app.slider_point("tau1", 0.44), app.slider_point("tau1", 0.6), steps=3)
    assert app.scene["tau"][1] == pytest.approx(0.6, abs=0.01)
    assert box(app, "rays") == rays
    for time in (0, 2):
        stem, wave = app.point("response", time, 0), app.point("waves", time, 0)
        assert stem[0] == pytest.approx(wave[0], abs=1)
        assert stem[1] < wave[1]

    assert app.press("Pictures").tick("picture-simplex").page.evaluate(PICTURES) == ["response", "simplex"]
    assert box(app, "simplex")["height"] > 1.5 * usual["simplex"]["height"]
    assert app.tick("picture-response").page.evaluate(PICTURES) == ["simplex"]
    app.press("Sliders").tick("use-R2").press("All controls")
    assert is_uncovered(app.page.locator('[data-area="simplex"] .own'))
    assert app.page.locator(".in-use .Slider").count() == 2
    assert len(app.press("Present").page.evaluate(PICTURES)) == 4


def test_on_a_phone_a_slider_and_its_picture_are_on_screen_together(browser, server):
    phone = Dashboard(browser, server.url, (390, 844), has_touch=True, is_mobile=True).visit(server.url)

    def plot(area):
        return phone.page.locator(f'[data-area="{area}"]:visible .plot')

    for name in ("Start the first lesson", "Play", "About"):
        assert is_uncovered(phone.page.get_by_text(name, exact=True).first), name
    for tab, key, area in (
        ("Explore", "tau1", "response"),
        ("Explore", "R3", "simplex"),
        ("Invert", "spurious", "data"),
    ):
        phone.press(tab)
        plot(area).evaluate("(node) => node.scrollIntoView({block: 'nearest'})")
        track(phone, key).evaluate("(node) => node.scrollIntoView({block: 'nearest'})")
        before = phone.settle().scene
        phone.page.touchscreen.tap(*phone.slider_point(key, 0.3))
        assert phone.settle().scene != before
        assert (is_uncovered(plot(area)), is_uncovered(track(phone, key))) == (True, True), key
        assert phone.page.evaluate("echolattice.root.scrollWidth") == 390
        assert (
            phone.control(key).locator("[type=text]").evaluate("(box) => box.scrollWidth <= box.clientWidth")
        )
    phone.press("Lesson").control("lesson-breaking").click()
    phone.settle().page.wait_for_timeout(400)
    assert is_uncovered(phone.page.locator("#lesson .words p").first)
    assert phone.problems == []
    phone.context.close()


def test_link_warns_of_an_address_for_this_computer_and_shows_any_other_as_a_code(app):
    app.context.grant_permissions(["clipboard-read", "clipboard-write"])
    dialog = app.open(present=True, spurious=5).press("Link").page.get_by_role("dialog")
    assert "--address 0.0.0.0" in dialog.inner_text()
    assert dialog.get_by_role("img").count() == 0
    assert read_link(app.page.evaluate("navigator.clipboard.readText()").partition("=")[2]) == {"spurious": 5}
    # What the button sends when the page has another address. The server only writes it into the link.
    app.press("Close").page.evaluate(
        "echolattice.cards.get('header').channel.send('@share', 'http://class.example/')"
    )
    code = dialog.get_by_role("img", name="QR code")
    expect(code).to_be_in_viewport(ratio=1)
    assert code.bounding_box()["height"] > 500
    assert (
        dialog.get_by_label("The link", exact=True).input_value().startswith("http://class.example/?scene=")
    )
