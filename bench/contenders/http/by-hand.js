export async function handler(event) {
  const headers = { "content-type": "application/json", vary: "Origin" };
  if (event.headers.origin === "https://shop.example") headers["access-control-allow-origin"] = event.headers.origin;
  const answer = (statusCode, data) => ({ statusCode, headers, body: JSON.stringify(data) });
  try {
    const body = JSON.parse(event.body);
    if (!body.item) return answer(422, { message: "No item" });
    return answer(200, { item: body.item, total: body.quantity * 450 });
  } catch {
    return answer(400, { message: "Bad JSON" });
  }
}
