"""Working the sheet page in a browser."""


def line_at(page, number):
    return page.locator(".line").nth(number - 1)


def enter(page, number, **fields):
    if page.locator(".line").count() < number:
        page.locator("#add-line").click()
    for name, text in fields.items():
        control = line_at(page, number).locator(f"[name={name}]")
        if control.evaluate("element => element.tagName") == "SELECT":
            control.select_option(text)
        else:
            control.fill(text)


def enter_worked_example(page):
    loan = {"debt": "512.217", "bond_debt": "kr. 607.449,-", "coupon": "6", "remaining_term": "27½"}
    enter(page, 1, kind="mortgage_loan", **loan, amortisation="annuity", callable="yes")
    enter(page, 2, kind="new_cash_loan", debt="90 000")
    seller = {"debt": "200.000,00", "coupon": "8,0", "remaining_term": "10 år", "amortisation": "annuity"}
    enter(page, 3, kind="private_mortgage", **seller, redeemable_at_par="yes")
    enter(page, 4, kind="down_payment", debt="70.000")


def shown_fields(page, number):
    boxes = line_at(page, number).locator("[data-field]:visible")
    return boxes.evaluate_all("boxes => boxes.map(box => box.dataset.field)")


def debts(page):
    return page.locator(".line [name=debt]").evaluate_all("inputs => inputs.map(input => input.value)")


PASTE = """(input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""
