"""`epichoice app`: serve the app from this computer."""

import os
import socket
import sys
import threading
import types
import warnings
import webbrowser
from typing import Annotated, Any

import typer

from . import options
from .network_options import Reading, with_reading_options

PORT = 8765
_MODULE = "epichoice_served"


@with_reading_options
def app(
    model: options.ModelName = "outbreak",
    network: options.Network = None,
    settings: options.Settings = None,
    behaviour: options.Behaviours = None,
    scheduler: options.SchedulerName = None,
    preset: options.PresetName = None,
    seed: Annotated[int, typer.Option(min=0, help="The seed that the page opens with.")] = 1,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Any other lets others use the page.")
    ] = "127.0.0.1",
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, show_default=f"{PORT}, or any that is free", help="Port."),
    ] = None,
    open_browser: Annotated[
        bool, typer.Option("--open/--no-open", help="Open the page in a browser.")
    ] = True,
    policy: options.Policies = None,
    *,
    reading: Reading,
) -> None:
    """Watch a model day by day in the browser, and ask anyone why."""
    from ..visualization.first_scene import FIRST

    if model != FIRST:
        options.find_model(model)
    keywords = options.model_keywords(
        settings, behaviour, scheduler, preset, network, reading, policy
    )
    _check_front_end()
    from ..networks.summary import sources_of
    from ..visualization import EpidemicApp
    from ..visualization.page.state.catalogue import READ_BY
    from ..visualization.page.state.uploads import call_to_read

    graph: Any = keywords.get("network")
    for source in sources_of(graph):
        first = graph[0].days[0] if isinstance(graph, list) else graph
        first.graph[READ_BY] = call_to_read(source["path"], source["options"], source["function"])
    with _listen(host, port) as listener:
        address = f"[{host}]" if ":" in host else host
        url = f"http://{address}:{listener.getsockname()[1]}"
        print(f"The app is at {url}  (Ctrl+C stops it)", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        _serve(EpidemicApp(model, rng=seed, **keywords), listener)


def _check_front_end() -> None:
    """Solara's own scripts are on this computer with the offline extra, or else are fetched."""
    import requests
    import solara.server.settings
    import solara.settings

    if any(solara.server.settings.assets.proxy_cache_dir.glob("@widgetti/solara-vuetify-app@*")):
        return
    try:
        requests.head(solara.settings.assets.cdn, timeout=5)
    except requests.RequestException:
        raise ValueError(
            "The app needs Solara's scripts, which are not installed and cannot be fetched. "
            "With internet, install epichoice's `offline` extra once: pip install solara-assets"
        ) from None


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, PORT if port is None else port), family=family)
    except OSError as error:
        if port is None:
            return _listen(host, 0)
        reason = f"Cannot listen on {host}, port {port}: {error.strerror}."
        raise ValueError(f"{reason} Choose another --port or --host.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # replies go out at once
    return listener


def _serve(page: Any, listener: socket.socket) -> None:
    """Solara serves the `page` of the module that SOLARA_APP names."""
    import solara.server.settings
    import uvicorn

    module = sys.modules[_MODULE] = types.ModuleType(_MODULE)
    vars(module).update(page=page, __file__=__file__)
    os.environ["SOLARA_APP"] = _MODULE
    solara.server.settings.main.mode = "production"
    warnings.filterwarnings("ignore", "Cookies with samesite=none")  # about embedding the page
    config = uvicorn.Config(
        "solara.server.starlette:app",
        log_level="error",
        ws_per_message_deflate=False,
        ws_ping_timeout=None,  # compiling may keep a reply waiting for longer
    )
    uvicorn.Server(config).run([listener])
