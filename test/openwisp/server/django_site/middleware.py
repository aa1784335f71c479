import threading


def one_request_at_a_time(get_response):
    """Makes requests take turns, since SQLite refuses concurrent writers."""
    turn = threading.Lock()

    def handle(request):
        # Read first: a router that loses its link in mid-request must not hold up the others.
        _ = request.body
        with turn:
            return get_response(request)

    return handle
